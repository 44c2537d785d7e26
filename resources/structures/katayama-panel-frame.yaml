type: structure
format: 1
name: Four storeys with shear panels on supports (Katayama et al. 2003)
kind: frame
source: >-
  Katayama et al. 2003, tables 1 and 4, as a shear frame. The storey heights, the frame's
  hardening and the panel's size are assumed.
caution: >-
  This frame does not reproduce the Eη of Katayama et al. Under El Centro at 50 cm/s, the panel of
  storey 2 reaches 430 to 530 against their 671.5, and storey 3 takes too much of the work. The
  panel's height is assumed, and the paper models each column and beam.
damping: 2 %                   # Rayleigh, in modes 1 and 2
# The panel is that of the specimen katayama-panel: 28.3 tf at 0.584 mm. Its support, the H-section,
# is as stiff as it must be for the two in series to have the damper's stiffness in table 1.
storeys:                       # from the ground up; a damper's values are those of one
  - mass: 126 t
    height: 4 m
    frame: {stiffness: 22.8 tf/cm, yield_force: 91.2 tf, hardening: 1 %}
    dampers: {count: 3, model: trilinear, stiffness: 484.6 tf/cm, yield_force: 28.3 tf,
              support: 52.29 tf/cm}
  - mass: 126 t
    height: 3.75 m
    frame: {stiffness: 18.8 tf/cm, yield_force: 70.6 tf, hardening: 1 %}
    dampers: {count: 2, model: trilinear, stiffness: 484.6 tf/cm, yield_force: 28.3 tf,
              support: 62.81 tf/cm}
  - mass: 126 t
    height: 3.75 m
    frame: {stiffness: 14.2 tf/cm, yield_force: 53.3 tf, hardening: 1 %}
    dampers: {count: 1, model: trilinear, stiffness: 484.6 tf/cm, yield_force: 28.3 tf,
              support: 62.81 tf/cm}
  - mass: 126 t
    height: 3.75 m
    frame: {stiffness: 12.3 tf/cm, yield_force: 46.3 tf, hardening: 1 %}
    dampers: {count: 1, model: trilinear, stiffness: 484.6 tf/cm, yield_force: 28.3 tf,
              support: 62.81 tf/cm}
