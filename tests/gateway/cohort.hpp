#pragma once

#include "support/support.hpp"

namespace bioeth::test {

/// Seven people, few enough to count by eye. "The allele" of these tests is 1:1001:A>G.
struct SmallCohort {
    Scratch folder;
    std::string vcf = folder.write("cohort.vcf",
                                   "##fileformat=VCFv4.3\n"
                                   "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tS1\tS2\tS3\tS4\tS5\tS6\tS7\n"
                                   "chr1\t1\t.\tC\tT\t.\t.\t.\tGT\t0/1\t0/0\t0/0\t0/0\t0/0\t0/0\t0/0\n"
                                   "chr1\t1\t.\tCAG\tG\t.\t.\t.\tGT\t0/0\t0/1\t0/1\t0/1\t0/1\t0/1\t0/0\n"
                                   "chr1\t1001\trs11\tA\tG\t.\t.\t.\tGT\t0/1\t1/1\t0/1\t0/1\t1/1\t0/1\t0/0\n"
                                   "chr1\t2001\trs22\tA\tG,T\t.\t.\t.\tGT\t0/1\t1/1\t1/2\t0/0\t./.\t0/0\t0/0\n"
                                   "chr1\t3001\t.\tGTC\tG\t.\t.\t.\tGT\t0/1\t0/1\t0/0\t0/0\t0/0\t0/0\t0/0\n"
                                   "chr1\t4001\t.\tT\tTAA\t.\t.\t.\tGT\t0/1\t0/1\t0/1\t0/1\t0/0\t0/0\t0/0\n"
                                   "chrX\t1001\t.\tC\tA\t.\t.\t.\tGT\t0/0\t0/0\t0/0\t0\t0\t0/0\t0/0\n"
                                   "chrM\t73\t.\tA\tG\t.\t.\t.\tGT\t1\t1\t1\t1\t1\t1\t1\n");
    std::string people = folder.write("people.csv",
                                      "sample,sex,age,phenotype\n"
                                      "S1,female,25,HP:0000011;HP:0000012\n"
                                      "S2,female,65,\n"
                                      "S3,female,45,\n"
                                      "S4,male,42,\n"
                                      "S5,male,35,\n"
                                      "S6,,,\n"
                                      "S7,female,70,HP:0000011\n");
    std::string ontology = folder.write("terms.obo",
                                        "format-version: 1.2\n\n[Term]\nid: HP:0000010\n\n"
                                        "[Term]\nid: HP:0000011\nis_a: HP:0000010\n\n"
                                        "[Term]\nid: HP:0000012\nis_a: HP:0000010\n");
    std::string genes = folder.write("genes.bed", "chr1\t1500\t3500\tONE\nchr1\t4000\t4100\tTwo\n");
    std::vector<std::string> terms{"HP:0000010", "HP:0000011"};
    std::string filters = "sex+age,phenotype";
};

inline const std::string kAllele = "assemblyId=GRCh38&referenceName=1&start=1000&referenceBases=A&alternateBases=G";

}  // namespace bioeth::test
