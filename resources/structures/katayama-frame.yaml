type: structure
format: 1
name: Four storeys with shear panels (Katayama et al. 2003)
kind: frame
source: >-
  Katayama et al. 2003, tables 1 and 4, as a shear frame. The storey heights and the
  frame's hardening are assumed.
caution: >-
  Do not compare this frame's Eη with that of Katayama et al., which is the panel's own. The bundled
  katayama-panel-frame gives the panel's own values.
damping: 2 %                   # Rayleigh, in modes 1 and 2
storeys:                       # from the ground up; a damper's values are those of one
  - mass: 126 t
    height: 4 m
    frame: {stiffness: 22.8 tf/cm, yield_force: 91.2 tf, hardening: 1 %}
    dampers: {count: 3, model: trilinear, stiffness: 47.2 tf/cm, yield_force: 28.3 tf}
  - mass: 126 t
    height: 3.75 m
    frame: {stiffness: 18.8 tf/cm, yield_force: 70.6 tf, hardening: 1 %}
    dampers: {count: 2, model: trilinear, stiffness: 55.6 tf/cm, yield_force: 28.3 tf}
  - mass: 126 t
    height: 3.75 m
    frame: {stiffness: 14.2 tf/cm, yield_force: 53.3 tf, hardening: 1 %}
    dampers: {count: 1, model: trilinear, stiffness: 55.6 tf/cm, yield_force: 28.3 tf}
  - mass: 126 t
    height: 3.75 m
    frame: {stiffness: 12.3 tf/cm, yield_force: 46.3 tf, hardening: 1 %}
    dampers: {count: 1, model: trilinear, stiffness: 55.6 tf/cm, yield_force: 28.3 tf}
