#include "genomics/people/id_columns.hpp"

namespace bioeth::genomics {

const reading::ColumnNames kSampleColumn{
    "vcfid",      "vcfsample", "vcfsampleid",   "vcfsamplename", "vcfname",    "sample",      "sampleid",
    "samplename", "samples",   "iid",           "individualid",  "individual", "subjectid",   "subject",
    "patientid",  "patient",   "participantid", "participant",   "id",         "biosampleid", "biosample",
    "specimenid", "specimen",  "personid",      "person",        "donorid",    "donor",       "eid",
    "sampid",     "subjid",    "indid",         "submitterid",   "recordid"};
const reading::ColumnNames kPersonColumn{
    "person",      "personid",      "patient", "patientid", "individual",    "individualid", "subject",     "subjectid",
    "participant", "participantid", "donor",   "donorid",   "patientnumber", "patientno",    "patientcode", "mrn"};
const reading::ColumnNames kFamilyColumn{"fid", "familyid", "family", "famid"};
const reading::ColumnNames kParentColumn{
    "pat",         "paternalid", "fatherid",       "father",           "mid",  "matid",  "dad",      "dadid", "faid",
    "paternaliid", "fatheriid",  "fathersampleid", "paternalsampleid", "sire", "sireid", "parent1id"};

std::vector<std::size_t> id_columns(const reading::Table& table) {
    std::vector<std::size_t> columns;
    for (const auto name : kSampleColumn) {
        if (const auto column = table.column({name})) columns.push_back(*column);
    }
    return columns;
}

std::string joined_name(std::string_view family, std::string_view name) {
    return std::string{family}.append(1, '_').append(name);
}

}  // namespace bioeth::genomics
