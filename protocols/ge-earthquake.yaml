type: protocol
format: 1
name: Steel pier, response to an earthquake
source: The method and the large pier of Ge, Fujie and Iwata 2010, under an artificial motion, since theirs are not published. The rate is assumed.
specimen: ge-1
rate: 0.5 mm/s                 # assumed
steps:
  - response:
      structure: ge-pier
      motion: artificial:1     # put a motion file of your own here
      pgv: 200 cm/s            # for a peak among theirs, of 3.7 to 12.3 δy
      gate: 0.5 dy
      similitude: yield        # the pier is eight times the specimen
