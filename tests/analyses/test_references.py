from xtrend_tui.runs import references


def test_a_reference_as_text_and_as_bibtex():
    assert str(references.COX_1966) == (
        "Cox, D. R. and Lewis, P. A. W. (1966). The Statistical Analysis of Series of Events. Methuen, London."
    )
    assert references.BRINK_2008.bibtex.splitlines()[:2] == [
        "@article{brink2008,",
        '  author = {van den Brink, H. W. and K{\\"o}nnen, G. P.},',
    ]
    assert r"journal = {Journal of Business \& Economic Statistics}" in references.LAZARUS_2018.bibtex
