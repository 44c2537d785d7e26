# An unstiffened box of SM490YA steel, tested under the response to JRT-EW-M.
# The real specimen cracked at its base after 13 half cycles.
# Hy and δy follow from the section, the steel and the axial load.
type: specimen
format: 1
name: Steel box pier No. 1 (Ge et al. 2010)
kind: pier
source: Ge, Fujie and Iwata 2010, Tables 1 and 3. Bilinear steel is assumed.
length: 782 mm
section: {flange_width: 152 mm, web_depth: 133 mm, thickness: 8.76 mm}
steel:
  yield_stress: 381 MPa
  modulus: 210 GPa
  poisson: 0.289
  hardening: 2.41 %  # the measured 5.06 GPa, assumed to start at yield with no plateau
axial_load: {value: 190.2 kN, band: 5 %}  # a tenth of the squash load; the band is assumed
