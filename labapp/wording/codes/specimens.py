"""Messages about specimen files, specimen models, the fibre pier and design checks."""

from labapp.wording.catalogue import N_

TEXTS = {
    "model-lacks": N_(
        "The specimen “{name}” cannot be simulated without its {keys}. Add that to the specimen."
    ),
    "model-terms": N_("“{key}” has too many terms. Give {most} at most."),
    "model-key-law": N_("The {law} model has no “{key}”. Remove it, or write “law: {owner}”."),
    "model-loss-order": N_(
        "The strength cannot be lost in this order. Give a “peak” of 1 dy or more, and an "
        "“at_95” beyond it."
    ),
    "model-state-unknown": N_(
        "The simulated specimen was saved by another release of labapp. Start a new test."
    ),
    "wall-too-thick": N_(
        "Two walls of this thickness fill the whole {size:g} mm. Check the sizes and their units."
    ),
    "steel-yield-strain": N_(
        "A yield stress of {stress:g} MPa with a modulus of {modulus:g} MPa is not steel. Check "
        "their units."
    ),
    "steel-tensile-strength": N_(
        "A tensile strength of {strength:g} MPa does not suit a yield stress of {stress:g} MPa. "
        "Give one above the yield stress, and at most four times as great."
    ),
    "steel-hardening-low": N_(
        "With a hardening of {hardening:.2%}, the steel never reaches its tensile strength. Give "
        "the slope at the end of the plateau, over Young's modulus."
    ),
    "steel-plateau-end": N_(
        "The plateau would end before the yield strain of {strain:.3%}. Give the strain at which "
        "hardening starts, or remove the key."
    ),
    "pier-key-needs": N_("“{key}” needs “{other}” beside it. Add that, or remove “{key}”."),
    "pier-tube-key": N_(
        "A section with a “diameter” is a circular tube, which has no “{key}”. Remove one of the "
        "two."
    ),
    "pier-stiffeners-misfit": N_(
        "The stiffeners do not fit into the box, which is {width:g} mm by {depth:g} mm inside. "
        "Check their number, their sizes and the units."
    ),
    "pier-diaphragms-close": N_(
        "The diaphragms are {spacing:g} mm apart, which is no more than the stiffeners' height. "
        "Check the sizes and their units."
    ),
    "pier-ductility-order": N_(
        "δ95 comes after the greatest load. Give a “ductility_95” above the “peak_ductility”."
    ),
    "pier-parameter-above": N_("{symbol} = {value:g} is above {limit:g}"),
    "pier-parameter-below": N_("{symbol} = {value:g} is below {limit:g}"),
    "pier-too-stocky": N_("δ95 would pass {most:g} δy"),
    "pier-not-plain-box": N_("the section is not an unstiffened box"),
    "pier-ductility-range": N_(
        "δmax and δ95 are unknown, because their formulas do not hold for this pier: {outside}. "
        "Give “peak_ductility” and “ductility_95” under “local_buckling”."
    ),
    "pier-strain-range": N_(
        "Local buckling is not checked, because the formula of the ultimate strain does not hold "
        "for this pier: {outside}. Give “ultimate_strain” under “local_buckling”."
    ),
    "pier-crack-range": N_(
        "The crack index is only a rough guide, because the constants of Ge et al. (2010) are for "
        "other piers: {outside}. Give this pier's own constants under “crack”."
    ),
    "pier-too-short": N_(
        "The pier is {height:g} mm high, and no higher than it is wide. Check the sizes and their "
        "units."
    ),
    "pier-overloaded": N_(
        "The axial load is {load:.0f} kN, and the pier yields or buckles under {capacity:.0f} kN. "
        "Lower the load, or check the section."
    ),
    "pier-collapsed": N_(
        "The pier collapsed at {time:.2f} s: its drift passed {drift:.0%}. Scale the motion down, "
        "or strengthen the pier."
    ),
    "pier-no-equilibrium": N_(
        "The pier's analysis did not converge at {time:.2f} s. Scale the motion down, or give the "
        "steel more hardening."
    ),
    "pier-past-95": N_(
        "The pier reaches {peak:.1f} δy, beyond its δ95 of {limit:.1f} δy. The fibre model has no "
        "local buckling, so a real pier would be weaker."
    ),
    "pier-response-cracks": N_(
        "The ductile-crack index reaches {index:.2f}. A crack at the base is predicted from 1."
    ),
    "crack-index-lost": N_(
        "The crack index stopped early: the drift passed {drift:.0%}, or the fibre model did not "
        "converge. Check the pier's height and the deformation's unit."
    ),
    "crack-index-earlier": N_(
        "The crack index had reached {index:.2f} before this test, so a crack is predicted from "
        "the start."
    ),
    "crack-index-not-carried": N_(
        "The crack index and the check of local buckling leave out an earlier test, whose path is "
        "unknown. Give its “turning_points” or its “crack_index” under “earlier”."
    ),
    "specimen-key-kind": N_("“{key}” describes a {kind}. Remove it, or write “kind: {kind}”."),
    "specimen-key-needs": N_("“{key}” needs the specimen's {keys}. Add that to the specimen."),
    "specimen-implied-stress": N_(
        "The specimen's values imply a yield stress of {stress:.4g} MPa. Structural steels have "
        "about 80 to 900 MPa. Check the area, the yield force and their units."
    ),
    "specimen-implied-modulus": N_(
        "The specimen's values imply a modulus of {modulus:.4g} GPa, and steel has {steel} GPa. "
        "Check the length, the area, the yield point and their units."
    ),
    "specimen-implied-strain": N_(
        "The specimen's values imply a yield strain of {percent:.3g} %. Structural steels have "
        "about 0.04 to 0.45 %. Check the length, the yield deformation and their units."
    ),
    "specimen-core-differs": N_(
        "The specimen's “{key}” is {factor:.3g} times what its core and steel give, and is the "
        "one that counts. Correct it, or remove it."
    ),
    "core-section": N_(
        "Give one section: “width” and “thickness” for a plate, “diameter” for a bar, or “area”."
    ),
    "core-elastic-part-yields": N_(
        "This part has {area:.5g} mm2 and the core has {core:.5g} mm2, so it would yield too. "
        "Check its size and its “count”, or add its length to the specimen's “length”."
    ),
    "core-needs-length": N_(
        "The core gives no yield deformation without its yielding length. Add the specimen's "
        "“length”."
    ),
    "core-proportions": N_(
        "A yielding length of {length:.7g} mm does not suit a core of {area:.7g} mm2. Check the "
        "sizes and their units."
    ),
    "core-elastic-parts-soft": N_(
        "The elastic parts stretch {factor:.3g} times as much as the core does at yield. Check the "
        "lengths and their units."
    ),
    "model-from-poor-fit": N_(
        "The specimen's model comes from a poor fit, so its forces may be wrong. Fit it again, or "
        "remove “poor_fit” if it is good enough for you."
    ),
    "specimen-angle": N_(
        "The angle is {text}. Give the brace's slope from the floor, under 90 deg."
    ),
    "restrainer-section": N_(
        "The restrainer's section is incomplete, or given twice. Give “diameter” or “width” with "
        "“thickness” and “yield_stress”; or give “second_moment” and “yield_moment”."
    ),
    "restrainer-key-unused": N_("The {check} check does not use “{key}”. Remove it."),
    "design-overall-buckling": N_("{name}: safety factor against overall buckling"),
    "design-flexural-buckling": N_("{name}: safety factor against flexural buckling"),
    "design-greatest-span": N_("{name}: greatest length between supports"),
    "design-width-thickness": N_("Width-thickness parameter Rf"),
    "design-radius-thickness": N_("Radius-thickness parameter Rt"),
    "design-stiffener-slenderness": N_("Slenderness parameter of the stiffeners λs"),
    "design-failure-length": N_("Effective failure length Le"),
    "design-ultimate-strain": N_("Ultimate strain εu"),
    "design-slenderness": N_("Slenderness parameter λ"),
    "design-axial-ratio": N_("Axial load ratio P/Py"),
    "design-core-area": N_("Area of the core"),
    "design-core-yield-force": N_("Yield force Py"),
    "design-core-yield-deformation": N_("Yield deformation δy"),
    "design-core-stiffness": N_("Elastic stiffness Py/δy"),
    "design-yield-force": N_("Yield force Hy"),
    "design-yield-deformation": N_("Yield displacement δy"),
    "design-peak-ductility": N_("Displacement at the greatest load, δmax"),
    "design-ductility-95": N_("Displacement back at 95 % of the greatest load, δ95"),
    "design-period": N_("Natural period"),
    "design-expected-damage": N_("Expected damage under random shaking"),
}
