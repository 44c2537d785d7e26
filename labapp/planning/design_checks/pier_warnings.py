"""Says what looks wrong in a specimen, and what the checks of a pier cannot tell about it."""

from labapp.domain.pier.capacity import crack_warnings, ductility_warnings, strain_warnings
from labapp.domain.plausibility import material_warnings
from labapp.domain.specimen import EarlierTests, Specimen
from labapp.wording import Message


def design_warnings(specimen: Specimen | None) -> list[Message]:
    """The warnings before a test: on the material and model, δmax and δ95, and the results."""
    if specimen is None:
        return []
    ductility = ductility_warnings(specimen.pier) if specimen.pier else []
    return [*model_warnings(specimen), *ductility, *result_warnings(specimen)]


def model_warnings(specimen: Specimen) -> list[Message]:
    """The reasons to doubt what the specimen's model predicts."""
    poor = [Message("model-from-poor-fit")] if specimen.model.poor_fit else []
    return [*material_warnings(specimen), *poor]


def result_warnings(specimen: Specimen) -> list[Message]:
    """The warnings about a pier's crack index and its check of local buckling."""
    pier, earlier = specimen.pier, specimen.earlier
    if pier is None:
        return []
    return [*strain_warnings(pier), *crack_warnings(pier), *history_warnings(earlier)]


def history_warnings(earlier: EarlierTests) -> list[Message]:
    """Warn if a pier has yielded in an earlier test of which the fibre model knows nothing."""
    yielded = earlier.cumulative_plastic_deformation or earlier.energy or earlier.deformation
    unknown = yielded and not (earlier.turning_points or earlier.crack_index)
    return [Message("crack-index-not-carried")] if unknown else []
