"""How a symbol's name is written in text and in LaTeX."""

import re

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau "
    "upsilon phi chi psi omega"
)
_UPPER = "Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega"
GREEK = dict(zip(f"{_LOWER} {_UPPER}".split(), "αβγδεζηθικλμνξρστυφχψωΓΔΘΛΞΣΦΨΩ", strict=True))

_SPECIAL = {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "−": "$-$",
} | {character: "\\" + character for character in "&%$#_{}"}
_MATH = dict(zip("≈≠≤≥→∞π±×·", "approx neq leq geq to infty pi pm times cdot".split(), strict=True))  # noqa: SIM905
_SPECIAL |= {letter: f"$\\{name}$" for letter, name in _MATH.items()}
_SPECIAL |= {letter: f"$\\{name}$" for name, letter in GREEK.items()}
_SPECIAL |= {c: f"$^{{{x}}}$" for c, x in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-", strict=True)}
_SPECIAL |= {c: f"$_{{{x}}}$" for c, x in zip("₀₁₂₃₄₅₆₇₈₉ₙ", "0123456789n", strict=True)}


def escape_latex(text: str) -> str:
    """Return text that pdflatex prints as it is."""
    return "".join(_SPECIAL.get(character, character) for character in text)


def escape_markdown(text: str) -> str:
    """Return text that Markdown shows as it is."""
    return re.sub(r"([\\`*_\[\]<>$&#|~^@])", r"\\\1", text)


def name_parts(name: str) -> tuple[str, str]:
    """Split a name into its stem and its subscript: Kp is K with p, and omega0 is omega with 0."""
    if name == "_x":
        return "x", ""
    stem, _, subscript = name.partition("_")
    if not subscript and stem not in GREEK:
        match = re.fullmatch(r"([A-Za-z]+?)(\d+)|([A-Z])([a-z])|(w)([a-z])", stem)
        if match:
            stem, subscript = (group for group in match.groups() if group)
    return stem, subscript


def name_text(name: str) -> str:
    """Return a name for the terminal."""
    stem, mark, subscript = name.partition("_")
    return "x" if name == "_x" else GREEK.get(stem, stem) + mark + subscript


def name_latex(name: str) -> str:
    """Return a name as LaTeX. Whatever characters it holds stay characters."""
    stem, subscript = name_parts(name)
    return _word(stem, "mathit") + (f"_{{{_word(subscript, 'mathrm')}}}" if subscript else "")


def _word(word: str, font: str) -> str:
    if word in GREEK:
        return "\\" + word
    if not re.fullmatch(r"[A-Za-z0-9,]+", word):
        safe = re.sub(r"[^\w ,.'-]", "?", word).replace("_", r"\_")
        return rf"\text{{{safe}}}"
    return rf"\{font}{{{word}}}" if re.search("[A-Za-z]{2}", word) else word
