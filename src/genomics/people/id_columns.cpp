#include "genomics/people/id_columns.hpp"

namespace bioeth::genomics {

const reading::ColumnNames kSampleColumn{"sample",       "sampleid",      "samplename",  "samples", "iid",
                                         "individualid", "individual",    "subjectid",   "subject", "patientid",
                                         "patient",      "participantid", "participant", "id",      "biosampleid",
                                         "biosample",    "specimenid",    "specimen",    "vcfid",   "vcfsample",
                                         "personid",     "person",        "donorid",     "donor",   "eid"};
const reading::ColumnNames kPersonColumn{
    "person",      "personid",      "patient", "patientid", "individual",    "individualid", "subject",     "subjectid",
    "participant", "participantid", "donor",   "donorid",   "patientnumber", "patientno",    "patientcode", "mrn"};
const reading::ColumnNames kFamilyColumn{"fid", "familyid", "family", "famid"};
const reading::ColumnNames kParentColumn{"pat", "paternalid", "fatherid", "father", "mid"};

std::string joined_name(std::string_view family, std::string_view name) {
    return fmt::format("{}_{}", family, name);
}

}  // namespace bioeth::genomics
