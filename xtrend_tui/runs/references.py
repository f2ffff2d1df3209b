"""The works that users should cite, as a line of text and as BibTeX. A DOI is given only where it was checked."""

from dataclasses import dataclass

_TEX = str.maketrans({"ö": r"{\"o}", "&": r"\&", "–": "--"})


@dataclass(frozen=True)
class Reference:
    """An article has a `journal`, and a book a `publisher`. The authors are written 'Name, I.'."""

    authors: tuple[str, ...]
    year: int
    title: str
    journal: str = ""
    volume: str = ""
    pages: str = ""
    publisher: str = ""
    doi: str = ""

    def __str__(self) -> str:
        names = " and ".join(filter(None, [", ".join(self.authors[:-1]), self.authors[-1]]))
        where = ", ".join(filter(None, [f"{self.journal} {self.volume}".strip(), self.pages, self.publisher]))
        parts = [f"{names} ({self.year})", self.title, where, self.doi and f"doi:{self.doi}"]
        return " ".join(f"{part}." for part in parts if part)

    @property
    def bibtex(self) -> str:
        kind = "article" if self.journal else "book" if self.publisher else "misc"
        key = self.authors[0].split(",")[0].split()[-1].lower().replace("ö", "oe") + str(self.year)
        fields = {"author": " and ".join(self.authors), "title": f"{{{self.title}}}", "year": str(self.year)}
        fields |= {name: getattr(self, name) for name in ("journal", "volume", "pages", "publisher", "doi")}
        lines = "".join(f"  {name} = {{{text.translate(_TEX)}}},\n" for name, text in fields.items() if text)
        return f"@{kind}{{{key},\n{lines}}}\n"


_JRSS_B = "Journal of the Royal Statistical Society, Series B"
_TROEMEL_AND_SCHOENWIESE = ("Trömel, S.", "Schönwiese, C.-D.")

BENJAMINI_1995 = Reference(
    ("Benjamini, Y.", "Hochberg, Y."),
    1995,
    "Controlling the false discovery rate: a practical and powerful approach to multiple testing",
    journal=_JRSS_B,
    volume="57",
    pages="289–300",
    doi="10.1111/j.2517-6161.1995.tb02031.x",
)
BRINK_2008 = Reference(
    ("van den Brink, H. W.", "Können, G. P."),
    2008,
    "The statistical distribution of meteorological outliers",
    journal="Geophysical Research Letters",
    volume="35",
    pages="L23702",
)
COLE_1992 = Reference(
    ("Cole, T. J.", "Green, P. J."),
    1992,
    "Smoothing reference centile curves: the LMS method and penalized likelihood",
    journal="Statistics in Medicine",
    volume="11",
    pages="1305–1319",
    doi="10.1002/sim.4780111005",
)
COLES_2001 = Reference(
    ("Coles, S.",),
    2001,
    "An Introduction to Statistical Modeling of Extreme Values",
    publisher="Springer, London",
    doi="10.1007/978-1-4471-3675-0",
)
COX_1966 = Reference(
    ("Cox, D. R.", "Lewis, P. A. W."), 1966, "The Statistical Analysis of Series of Events", publisher="Methuen, London"
)
HOSKING_1990 = Reference(
    ("Hosking, J. R. M.",),
    1990,
    "L-moments: analysis and estimation of distributions using linear combinations of order statistics",
    journal=_JRSS_B,
    volume="52",
    pages="105–124",
    doi="10.1111/j.2517-6161.1990.tb01775.x",
)
JEWSON_2025 = Reference(
    ("Jewson, S.", "Sweeting, T.", "Jewson, L."),
    2025,
    "Reducing reliability bias in assessments of extreme weather risk using calibrating priors",
    journal="Advances in Statistical Climatology, Meteorology and Oceanography",
    volume="11",
    pages="1–22",
    doi="10.5194/ascmo-11-1-2025",
)
LAZARUS_2018 = Reference(
    ("Lazarus, E.", "Lewis, D. J.", "Stock, J. H.", "Watson, M. W."),
    2018,
    "HAR inference: recommendations for practice",
    journal="Journal of Business & Economic Statistics",
    volume="36",
    pages="541–559",
    doi="10.1080/07350015.2018.1506926",
)
MUDELSEE_2001 = Reference(
    ("Mudelsee, M.",),
    2001,
    "XTREND: A computer program for estimating trends in the occurrence rate of extreme weather and climate events",
)
TROEMEL_2005 = Reference(
    _TROEMEL_AND_SCHOENWIESE, 2005, "A generalized method of time series decomposition into significant components"
)
TROEMEL_2006 = Reference(
    _TROEMEL_AND_SCHOENWIESE, 2006, "Probability change of extreme precipitation observed from 1901 to 2000 in Germany"
)
