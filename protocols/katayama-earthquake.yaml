type: protocol
format: 1
name: Shear panel in the second storey, earthquake of 50 cm/s
source: The frame of Katayama et al. 2003 under an artificial motion, not one of theirs. The similitude and the rate are assumed.
specimen: katayama-panel
rate: 0.5 mm/s                 # assumed
steps:
  - response:
      structure: katayama-frame
      storey: 2
      motion: artificial:1
      pgv: 50 cm/s             # their level 2
      similitude: yield        # assumed: the panel has the ductility of the whole damper
