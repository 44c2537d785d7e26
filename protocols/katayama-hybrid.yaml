type: protocol
format: 1
name: Shear panel in the second storey, hybrid test at 50 cm/s
source: The frame of Katayama et al. 2003 under an artificial motion, not one of theirs. Their own tests repeated a response that was computed beforehand. The rate is assumed.
specimen: katayama-panel
rate: 0.5 mm/s                 # assumed
steps:
  - hybrid:
      structure: katayama-panel-frame   # the H-section that holds each panel is computed
      storey: 2
      motion: artificial:1
      pgv: 50 cm/s             # their level 2
