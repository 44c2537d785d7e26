# The 6 mm web panel, of very-low-yield steel, in one H-600×200×11×17 damper.
# The deformation is the panel's own shear, without the flexing of the H-section.
# No fatigue curve is published, so the simulated panel never breaks.
type: specimen
format: 1
name: Shear panel (Katayama et al. 2003)
kind: shear-panel
source: Katayama, Xu, Kawano and Sakino 2003. The panel's size and yield point are assumed.
length: 566 mm  # assumed: as high as the clear web is deep
area: 3396 mm2  # assumed: 566 mm × 6 mm
yield_force: 28.3 tf  # one damper's strength in Table 1, assumed to be all the panel's
yield_deformation: 0.584 mm  # assumed: from the values above, with G = 79.23 GPa
