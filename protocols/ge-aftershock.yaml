type: protocol
format: 1
name: Steel pier, the same earthquake twice (after No. 4)
source: The method and the large pier of Ge, Fujie and Iwata 2010, under an artificial motion, since theirs are not published. The rate is assumed.
specimen: ge-4
rate: 0.5 mm/s                 # assumed
steps:
  - response:
      structure: ge-pier
      motion: ["artificial:1", "artificial:1"]
      pgv: 150 cm/s            # for a first peak near that of their No. 4, 3.7 δy
      gate: 0.5 dy
      similitude: yield        # the pier is eight times the specimen
