"""What a sentence is about (rule 8). The notes here are invented, and model-labelled."""

from datetime import date

import pytest

from marc2rdf.notes.reader import read


def last(note):
    return list(read(note, 2026))[-1]


@pytest.mark.parametrize(
    ("note", "subjects"),
    [
        ("Licensed under CC BY 4.0.", ""),
        ("This item is licensed under CC BY 4.0.", "work"),
        ("This book is licensed under CC BY 4.0.", "book"),
        ("This thesis is protected by copyright.", "thesis"),
        ("This chapter is licensed under CC BY 4.0.", "chapter"),
        ("Open access articles are licensed under CC BY 4.0.", "article"),
        ("All articles are licensed under CC BY 4.0.", "periodical"),
        ("Articles published in this journal are licensed under CC BY 4.0.", "periodical"),
        ("All content on this website is licensed under CC BY 4.0.", "website"),
        ("The data in this article are licensed under CC0.", "article data"),
        ("This image is in the public domain.", "image"),
        ("Les données sont sous licence CC0.", "data"),
        ("Cette thèse est protégée par le droit d'auteur.", "thesis"),
        ("Diese Webseite steht unter der Lizenz CC BY 4.0.", "website"),
        ("Esta revista está bajo una licencia CC BY 4.0.", "periodical"),
        ("Questa mappa è distribuita con licenza CC BY 4.0.", "map"),
        ("Os dados estão licenciados sob CC BY 4.0.", "data"),
        ("Dit proefschrift valt onder CC BY 4.0.", "thesis"),
        ("Denna artikel är licensierad under CC BY 4.0.", "article"),
        ("Ta książka jest dostępna na licencji CC BY 4.0.", "book"),
        ("Этот сайт доступен по лицензии CC BY 4.0.", "website"),
        ("この画像はCC BY 4.0の下で提供されています。", "image"),
        ("Metadata © 2020 Harbour Library.", "metadata"),
        ("Jacket art © Ada Roe.", "part"),
        ("Umschlaggestaltung © Ada Roe.", "part"),
        ("Photo © Ada Roe, all rights reserved.", "image"),
        ("Website design © 2020 Ada Roe. All rights reserved.", "website"),
        ("Website design © 2020 Ada Roe. This work is protected by copyright.", "work"),
        ("This website is licensed under CC BY 4.0. All rights reserved.", ""),
        ("© 2020 Harbour Map Journal. All rights reserved.", ""),
    ],
)
def test_the_kind_of_thing(note, subjects):
    assert last(note).recognised
    assert " ".join(sorted(last(note).subjects)) == subjects


@pytest.mark.parametrize(
    ("note", "title"),
    [
        ('"Tides of the gulf" by Ada Roe is licensed under CC BY 4.0.', "Tides of the gulf"),
        ("« Marées » par Ada Roe est sous licence CC BY 4.0.", "Marées"),
        ("This book, Tides of the Gulf, is licensed under CC BY 4.0.", "Tides of the Gulf"),
        ("The Harbour Birds dataset is licensed under CC BY 4.0.", "Harbour Birds"),
        ("This work by Ada Roe is licensed under CC BY 4.0.", ""),
        ("This Work Is Licensed Under CC BY 4.0.", ""),
        ('CC BY 4.0, which permits use of "the material".', ""),
    ],
)
def test_the_work_that_is_named(note, title):
    assert last(note).understood and last(note).title == title


@pytest.mark.parametrize(
    ("note", "claims", "year"),
    [
        ("Copyright 1895 by Harbour Press.", True, 1895),
        ("© 1895-2020 Harbour Press, all rights reserved.", True, 2020),
        ("Vrell tamisk ℗ 2015 odunar.", True, 2015),
        ("Protected by copyright, see https://l.example/2020/terms", True, None),
        ("No longer protected by copyright.", False, None),
        ("Published 1950 by Harbour Press.", False, 1950),
    ],
)
def test_a_claim_of_copyright_and_its_year(note, claims, year):
    assert (last(note).claims_copyright, last(note).latest_year) == (claims, year)


@pytest.mark.parametrize(
    ("note", "day", "written"),
    [
        ("Embargoed until 2028.", date(2028, 12, 31), "2028"),
        ("Embargoed until February 2028.", date(2028, 2, 29), "2028-02"),
        ("Gesperrt bis 1. Mai 2028.", date(2028, 5, 1), "2028-05-01"),
        ("Embargoed until 04/05/2028.", date(2028, 5, 4), "2028-05-04"),
        ("Closed until further notice.", None, ""),
    ],
)
def test_the_end_of_a_limit(note, day, written):
    assert (last(note).until, last(note).until_written) == (day, written)


@pytest.mark.parametrize(
    ("note", "topics"),
    [
        ("Reading room only.", ""),
        ("Originals are fragile, so ask the curator.", ""),
        ("Vrell on-line tamisk.", "online"),
        ("Zugriff nur im Hochschulnetz.", "online"),
        ("Consultable en ligne après l'embargo.", "embargo online"),
    ],
)
def test_the_topics_of_any_sentence(note, topics):
    assert " ".join(sorted(last(note).topics)) == topics
