type: structure
format: 1
name: Steel box pier, large model (Ge et al. 2010)
kind: pier
source: >-
  Ge, Fujie and Iwata 2010, the model for dynamic analysis. The damping is assumed, and so is the
  bilinear steel that stands for the paper's two-surface model.
height: 6264 mm
section: {flange_width: 1216 mm, web_depth: 1076 mm, thickness: 70 mm}
steel: {yield_stress: 381 MPa, modulus: 210000 MPa, poisson: 0.289, hardening: 2.41 %}
axial_ratio: 10 %              # also the weight at the top; the paper has 15 % and 17.5 % too
damping: 5 %                   # assumed
