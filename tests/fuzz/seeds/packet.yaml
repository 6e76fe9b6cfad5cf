---
subject:
  id: a
  sex: FEMALE
biosamples:
- {id: "b"}
phenotypicFeatures:
- type:
    id: HP:0001250
  excluded: true
