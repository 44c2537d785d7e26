type: protocol
format: 1
name: Steel pier, hybrid test under an earthquake
source: The large pier of Ge, Fujie and Iwata 2010, under an artificial motion. Their own tests repeated a response that was computed beforehand. The rate is assumed.
specimen: ge-1
rate: 0.5 mm/s                 # assumed
steps:
  - hybrid:
      structure: ge-pier
      motion: artificial:1     # put a motion file of your own here
      pgv: 200 cm/s            # as in ge-earthquake
      similitude: yield        # the pier is eight times the specimen
