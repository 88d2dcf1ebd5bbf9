"""Export a model as SBML, for COPASI, Tellurium and other simulators."""

from typing import Any

from ..model import (
    Model,
    network_of,
    require_model,
)


def to_sbml(model: Model) -> str:
    """Return the model as an SBML Level 3 document.

    The species ``X1``, ``Y1``, ``X2``, ... are counts, numbered in the order of ``model.nodes``
    and named after the nodes. Each starts at V / 2, rounded, and has a birth and a death
    reaction. ``r``, ``D`` and ``V`` are parameters. This needs the package python-libsbml.

    Examples
    --------
    >>> import eiwidgets as ei
    >>> 'id="birth_X2"' in ei.to_sbml(ei.Model(ei.pair(), D=8))
    True
    """
    require_model(model)
    try:
        import libsbml
    except ImportError:
        raise ImportError("to_sbml needs libSBML: pip install python-libsbml") from None

    document = libsbml.SBMLDocument(3, 1)
    sbml = _set(document.createModel(), Id="ei_network", Name=repr(model))
    _set(sbml, SubstanceUnits="item", ExtentUnits="item", TimeUnits="dimensionless")
    _set(
        sbml.createCompartment(),
        Id="network",
        Size=1.0,
        SpatialDimensions=3,
        Units="dimensionless",
        Constant=True,
    )
    for name, value in (("r", model.r), ("D", model.D), ("V", model.V)):
        units = "item" if name == "V" else "dimensionless"
        _set(sbml.createParameter(), Id=name, Value=value, Units=units, Constant=True)

    def add_reaction(name: str, rate: str) -> Any:
        reaction = _set(sbml.createReaction(), Id=name, Reversible=False, Fast=False)
        reaction.createKineticLaw().setMath(libsbml.parseL3Formula(rate))
        return reaction

    gamma = network_of(model).laplacian
    for i, node in enumerate(model.nodes, 1):
        row = slice(gamma.indptr[i - 1], gamma.indptr[i])
        entries = dict(
            zip((gamma.indices[row] + 1).tolist(), gamma.data[row].tolist(), strict=True)
        )
        terms = [f"{entry!r} dimensionless * (X{j} - Y{j})" for j, entry in entries.items()]
        coupling = f" + D * ({' + '.join(terms)}) / V" if terms else ""
        for kind, other, sign in (("X", "Y", "-"), ("Y", "X", "")):
            species = f"{kind}{i}"
            _set(
                sbml.createSpecies(),
                Id=species,
                Name=f"{kind}({node!r})",
                Compartment="network",
                InitialAmount=float(round(model.V / 2)),
                HasOnlySubstanceUnits=True,
                BoundaryCondition=False,
                Constant=False,
            )
            s = f"{sign}r * ({other}{i} / V - 0.5 dimensionless){coupling}"
            birth = add_reaction(f"birth_{species}", f"V / (1 dimensionless + exp(-({s})))")
            death = add_reaction(f"death_{species}", species)
            for reference in (birth.createProduct(), death.createReactant()):
                _set(reference, Species=species, Stoichiometry=1.0, Constant=True)
            inputs = {f"{letter}{j}" for j in entries for letter in "XY"} | {f"{other}{i}"}
            for name in sorted(inputs):
                birth.createModifier().setSpecies(name)
    return libsbml.writeSBMLToString(document)


def _set(element: Any, **attributes: Any) -> Any:
    """Call libSBML's setters, which report a failure by their return value."""
    for name, value in attributes.items():
        if getattr(element, f"set{name}")(value) != 0:
            raise RuntimeError(f"libSBML refused {name} = {value!r}.")
    return element
