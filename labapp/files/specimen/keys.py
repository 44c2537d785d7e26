"""The keys of a specimen file."""

from typing import get_args

from labapp.domain.design_data import RandomShaking, Restrainer, RestrainerCheck
from labapp.domain.hysteresis import LAWS, Hysteresis
from labapp.domain.pier import PlateauSteel, Steel
from labapp.domain.pier.constants import CrackConstants
from labapp.domain.specimen import AxialLoad, Criteria, Kind, Specimen
from labapp.files.limit_keys import LIMITS
from labapp.planning.file_keys import (
    NAME,
    SOURCE,
    SUBASSEMBLAGE,
    Key,
    choice,
    mapping,
    required,
    under,
)
from labapp.wording import N_, NC_

_CURVE = N_("A full cycle of strain range r adds c × r^m to the Miner sum.")
_SCATTER = N_("The standard deviation of the logarithm of life.")
_TERMS = N_("Up to three terms, such as [{gain: 23 %, rate: 0.96}].")
_OWN = N_("The specimen's, unless given.")
_CRACK = N_("A plastic strain range r adds c × (strain concentration × r)^m to the crack index.")
_FORMULA = N_("From the formula for the section, unless given.")
_LEFT_OUT = N_("From any loading that the turning points leave out.")

FATIGUE = (
    Key("c", N_("Factor c"), help=_CURVE, example="18.5", required=True),
    Key("m", N_("Exponent m"), help=_CURVE, example="1.95", required=True),
    Key("scatter", N_("Scatter of life"), help=_SCATTER, example="20 %"),
)
STIFFENERS = (
    Key("per_flange", N_("Stiffeners on a flange"), example="2", required=True),
    Key("per_web", N_("Stiffeners on a web"), help=N_("As on a flange, unless given.")),
    Key(
        "height",
        N_("Stiffener height"),
        help=N_("How far the flat bar stands out from its plate."),
        example="40 mm",
        required=True,
    ),
    Key("thickness", N_("Stiffener thickness"), example="6 mm", required=True),
    Key("diaphragm_spacing", N_("Diaphragm spacing"), example="200 mm", required=True),
)
SECTION = (
    Key("flange_width", N_("Flange width"), example="152 mm"),
    Key("web_depth", N_("Web depth"), help=N_("Clear, between the flanges."), example="133 mm"),
    Key(
        "diameter",
        N_("Tube diameter"),
        help=N_("Outside. For a circular tube, in place of the flange and the web."),
        example="267.4 mm",
    ),
    Key("thickness", N_("Thickness"), example="8.76 mm", required=True),
    mapping("stiffeners", STIFFENERS),
)
CORE_SECTION = (
    Key("width", N_("Plate width"), example="100 mm"),
    Key("thickness", N_("Plate thickness"), example="10 mm"),
    Key("diameter", N_("Or bar diameter"), example="18.2 mm"),
    Key("area", N_("Or any section's area"), example="1000 mm2"),
    Key("count", N_("Plates or bars"), "count", N_("How many work side by side."), default="1"),
)
ELASTIC_PART = under(
    N_("A part between the gauge points that does not yield"),
    Key(
        "length",
        N_("Length"),
        help=N_("For two equal ends, their total length."),
        example="600 mm",
        required=True,
    ),
    *CORE_SECTION,
)
CORE = (*CORE_SECTION, Key("elastic", kind="items", keys=ELASTIC_PART))
MILL_CERTIFICATE = (
    Key("yield_stress", N_("Yield stress"), example="381 MPa", required=True),
    Key("modulus", N_("Young's modulus"), default=f"{Steel.modulus / 1000:g} GPa"),
)
STEEL = (
    *MILL_CERTIFICATE,
    Key("poisson", N_("Poisson's ratio"), default=f"{Steel.poisson:g}"),
    Key("hardening", N_("Hardening"), default=f"{100 * Steel.hardening:g} %"),
    Key(
        "tensile_strength",
        N_("Tensile strength"),
        help=N_("With it, the steel hardens under cycles. Without it, the steel is bilinear."),
        example="550 MPa",
    ),
    Key(
        "plateau_end",
        N_("End of the yield plateau"),
        help=N_("The strain at which hardening starts in a tension test."),
        example="1.88 %",
    ),
    Key(
        "bauschinger",
        N_("Bauschinger effect"),
        help=N_("The share of the elastic range that yielding takes away."),
        default=f"{100 * PlateauSteel.bauschinger:g} %",
    ),
)
CRACK = tuple(
    Key(name, title, help=_CRACK, default=f"{value:g}")
    for name, title, value in zip(
        ("c", "m", "strain_concentration"),
        (N_("Factor c"), N_("Exponent m"), N_("Strain concentration")),
        CrackConstants().values,
        strict=True,
    )
)
LOCAL_BUCKLING = (
    Key("ultimate_strain", N_("Ultimate strain εu"), help=_FORMULA, example="3 %"),
    Key("peak_ductility", N_("Ductility δmax/δy"), help=_FORMULA, example="7"),
    Key("ductility_95", N_("Ductility δ95/δy"), help=_FORMULA, example="12"),
)
SECTION_AND_STEEL = under(
    N_("Section and steel"), mapping("section", SECTION), mapping("steel", STEEL), only_for="pier"
)
CORE_AND_STEEL = under(
    N_("Core and steel, in place of the area and the yield point. For elastic parts, press Add."),
    mapping("core", CORE),
    mapping("steel", MILL_CERTIFICATE),
    only_for="brace",
)
PIER_CONSTANTS = (
    mapping("crack", CRACK, N_("Constants of the crack index"), only_for="pier"),
    mapping("local_buckling", LOCAL_BUCKLING, N_("Limits of local buckling"), only_for="pier"),
)
AXIAL_LOAD = (
    Key("value", N_("Load"), example="190 kN", required=True),
    Key(
        "band",
        N_("Band"),
        help=N_("How far the load may stray."),
        default=f"{100 * AxialLoad.band:g} %",
    ),
)
RANDOM_SHAKING = (
    Key("rms_strain", N_("RMS strain"), example="1 %", required=True),
    Key("period", N_("Period"), example="0.25 s", required=True),
    Key("duration", NC_("of shaking", "Duration"), example="20 s", required=True),
    Key("fracture_strain", N_("Fracture strain"), example="30 %", required=True),
    Key("exponent", N_("Exponent"), default=f"{RandomShaking.exponent:g}"),
    Key("envelope", N_("Envelope"), "pair", example="0.1 /s, 0.5 /s"),
)
EARLIER = (
    Key("miner", N_("Miner sum"), default="0"),
    Key("cumulative_plastic_deformation", N_("Cumulative plastic deformation"), default="0 mm"),
    Key("energy", N_("Energy"), default="0 kN·mm"),
    Key("deformation", N_("Remaining deformation"), default="0 mm"),
    Key(
        "turning_points",
        N_("A pier's turning points"),
        "deformations",
        N_("The path of the top in those tests, up to where it came to rest."),
        example="[20 mm, -20 mm, -12 mm]",
    ),
    Key("crack_index", N_("A pier's crack index"), help=_LEFT_OUT, default="0"),
    Key("compressive_strain", N_("A pier's compressive strain"), help=_LEFT_OUT, default="0 %"),
    SOURCE,
)
CRITERIA = (
    Key("partial_factor", N_("Partial factor γ"), default=f"{Criteria.partial_factor:g}"),
    Key("fracture_ductility", N_("Fracture ductility"), default=f"{Criteria.fracture_ductility:g}"),
    Key(
        "strain_concentration",
        N_("Strain concentration"),
        default=f"{Criteria.strain_concentration:g}",
    ),
    Key("squared_strain_limit", N_("Limit on squared strain"), example="0.05"),
    SUBASSEMBLAGE,
)
HARDENING_TERM = (Key("gain", required=True), Key("rate", required=True))
FRICTION = (
    Key("base", N_("Friction"), example="5 %"),
    Key("growth", N_("Growth of friction"), example="2.4"),
    Key("rate", N_("Build-up of friction"), default="0.5"),
)
STRENGTH_LOSS = (
    Key("peak", N_("Peak strength at"), example="7 dy", required=True),
    Key("at_95", N_("Back to 95 % at"), example="12 dy", required=True),
)
MODEL = (
    choice("law", N_("Model"), LAWS, Hysteresis.law),
    Key("yield_force", N_("Yield force"), help=_OWN),
    Key("yield_deformation", N_("Yield deformation"), help=_OWN),
    Key("hardening", N_("Hardening"), help=N_("For bilinear and menegotto-pinto."), default="2 %"),
    Key("linear", N_("Linear hardening"), help=N_("For the brace model."), default="0 %"),
    Key("roundness", N_("Roundness"), help=N_("For menegotto-pinto."), default="20"),
    Key("kinematic", N_("Kinematic hardening"), "list", _TERMS, keys=HARDENING_TERM),
    Key("isotropic", N_("Isotropic hardening"), "list", _TERMS, keys=HARDENING_TERM),
    mapping("friction", FRICTION),
    mapping("strength_loss", STRENGTH_LOSS),
    Key("scatter", N_("Scatter of life"), help=_SCATTER, example="4 %"),
    Key(
        "poor_fit",
        N_("From a poor fit"),
        "flag",
        N_("labapp then warns wherever the model predicts."),
        default="false",
    ),
)
RESTRAINER_SECTION = (
    *under(
        N_("A round or a square tube"),
        Key("diameter", N_("Diameter"), example="50.8 mm"),
        Key("width", N_("Width"), example="100 mm"),
        Key("thickness", N_("Thickness"), example="7 mm"),
        Key("yield_stress", N_("Yield stress"), example="325 MPa"),
    ),
    *under(
        N_("Or any other section"),
        Key("second_moment", N_("Second moment"), example="9.89e7 mm4"),
        Key("yield_moment", N_("Yield moment"), example="194.7 kN·m"),
    ),
)
RESTRAINER = (
    required(NAME),
    choice("check", N_("Check"), get_args(RestrainerCheck)),
    Key(
        "length",
        N_("Length"),
        help=N_("Between supports or spacers."),
        example="700 mm",
        required=True,
    ),
    Key("gap", NC_("clearance", "Gap"), example="3.6 mm", required=True),
    Key("core_force", N_("Core's yield force"), help=_OWN),
    Key("modulus", N_("Young's modulus"), default=f"{Restrainer.modulus / 1000:g} GPa"),
    Key("eccentricity", N_("Eccentricity"), help=N_("For the overall check."), default="0 mm"),
    Key(
        "overstrength",
        N_("Overstrength"),
        help=N_("For the flexural check."),
        default=f"{Restrainer.overstrength:g}",
    ),
    *RESTRAINER_SECTION,
)
RESTRAINERS = Key("restrainers", kind="items", keys=RESTRAINER, only_for="brace")
SPECIMEN = (
    required(NAME),
    choice("kind", N_("Kind"), get_args(Kind)),
    SOURCE,
    Key(
        "length",
        N_("Length"),
        help=N_("The length that strain refers to; the height of a pier or panel."),
        example="1380 mm",
    ),
    Key("area", N_("Area"), example="1000 mm2"),
    Key("yield_force", N_("Yield force"), example="291 kN"),
    Key("yield_deformation", N_("Yield deformation"), example="1.91 mm"),
    Key(
        "design_deformation",
        N_("Design deformation"),
        help=N_("What 1 dbm stands for."),
        example="20 mm",
    ),
    *CORE_AND_STEEL,
    mapping("fatigue", FATIGUE, N_("Fatigue curve")),
    *under(
        N_("Brace"),
        Key("beta_limit", N_("Limit on β"), default=f"{Specimen.beta_limit:g}"),
        Key("storey_height", N_("Storey height"), example="3150 mm"),
        Key("angle", N_("Angle"), help=N_("The brace's slope from the floor."), example="45 deg"),
        only_for="brace",
    ),
    *SECTION_AND_STEEL,
    mapping("axial_load", AXIAL_LOAD, N_("Axial load"), only_for="pier"),
    *PIER_CONSTANTS,
    LIMITS,
    mapping("random_shaking", RANDOM_SHAKING, N_("Expected damage under random shaking")),
    mapping("earlier", EARLIER, N_("Left by earlier tests")),
    mapping("criteria", CRITERIA, N_("For damage models and checks")),
    mapping("model", MODEL, N_("Model for predictions and the simulator")),
    RESTRAINERS,
)
