"""No published address keeps a login, and no other word is lost."""

from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marc2rdf.common.text import tidy
from marc2rdf.common.web import shown
from marc2rdf.errors import UsageError
from marc2rdf.serve.site import Site
from tests.cli import marc2rdf


@pytest.mark.parametrize(
    "login",
    [
        *("depot", "depot:secret", "depot:", "depot:12#secret", "depot:12/secret"),
        *("depot:se/cr?et", "depot:密码"),
        *("jo.doe:12#secret", "jo@uni.example:secret", "jo@uni.example:12#secret", "depot:s@cret"),
        *("depot:s@c#ret", "depot:open sesame", "jo.garcía:secret", "jo.doe:;secret"),
    ],
)
@pytest.mark.parametrize(
    "around", ["{}", "See {} or ask a@b.example.", "https://p.example/?url={}"]
)
def test_a_login_goes(login, around):
    text = around.format(f"ftp://{login}@files.example/a")
    assert tidy(text) == around.format("ftp://files.example/a")


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("ftp://depot:open sesame@files.example", "ftp://files.example"),
        ("ftp://depot:secret@10.0.0.1:21", "ftp://10.0.0.1:21"),
        ("depot:secret@files.example/a", "files.example/a"),
        (
            "https://p.example/?u=ftp%3A%2F%2Fa%3Ab%40f.example",
            "https://p.example/?u=ftp%3A%2F%2Ff.example",
        ),
        ("https://l.example/a?user=jo&password=secret", "https://l.example/a"),
        ("https://l.example/a?pw=secret&id=7 CC BY?", "https://l.example/a?id=7 CC BY?"),
    ],
)
def test_other_places_for_a_login(text, kept):
    assert tidy(text) == kept


@pytest.mark.parametrize(
    "text",
    [
        "https://l.example:8080/people/@jo",
        "https://l.example:8080/?to=jo@uni.example",
        "http://intranet:8080/?to=jo@uni.example",
        "https://l.example/@jo",
        "http://[::1]:80 or ask jo@uni.example",
        "https://l.example（表紙のみ）連絡先rights@press.example",
        "https://l.example,cover-only,rights@press.example",
    ],
)
def test_what_is_no_login_stays(text):
    assert tidy(text) == text


@given(
    st.sampled_from(["l.example", "www.l.example", "localhost", "10.0.0.1"]),
    st.sampled_from(["", ":", ":8080", ":8080,", ":8080/a", "/a:b", ":see", ":80."]),
    st.lists(st.sampled_from(["cover", "only,", "or", "ask:", "(not", "2030)", "é"]), max_size=5),
    st.sampled_from(["", ".", " first"]),
)
def test_prose_before_an_email_address_stays(host, tail, words, end):
    text = " ".join([f"http://{host}{tail}", *words, f"rights@press.example{end}"])
    assert tidy(text) == text


PASSWORD_NAMES = [
    *("password", "PASSWD", "user_pwd", "userPass", "Passcode", "txtPassword", "login[pass]"),
    *("j_password", "pwd2", "password_hash", "mot_de_passe", "mdp", "Passwort", "Kennwort"),
    *("contraseña", "contrase%C3%B1a", "senha", "wachtwoord", "lösenord", "hasło", "пароль"),
    *("密码", "パスワード", "api_key", "p%61ssword"),
]


@pytest.mark.parametrize("name", PASSWORD_NAMES)
@pytest.mark.parametrize("sign", "?#")
def test_a_password_goes_under_any_name(name, sign):
    address = f"https://l.example/a{sign}"
    assert tidy(f"{address}{name}=s3cret") == address[:-1]
    assert tidy(f"{address}id=7&{name}=s3/cr;e=t%26x&p=2") == f"{address}id=7&p=2"


@pytest.mark.parametrize("name", ["pin", "clave", "parola", "heslo", "secret"])
def test_a_name_with_other_meanings_goes_only_beside_a_user_name(name):
    assert tidy(f"https://l.example/?usuario=jo&{name}=1&id=7") == "https://l.example/?id=7"
    assert tidy(innocent := f"https://l.example/?{name}=1&id=7") == innocent


@pytest.mark.parametrize(
    "query",
    [
        *("bypass=1", "compass=n", "passage=John+3", "passport=4", "mountain_pass=Furka"),
        *("resenha=9", "q=password", "q=reset%20password&user=jo", "passwordless=1", "user=jo"),
        *("u=https%3A%2F%2Fx.example%2F%40jo", "u=https%3A//x.example/a%3Fto%3Djo%40uni.example"),
    ],
)
def test_an_innocent_link_stays(query):
    assert tidy(link := f"https://l.example/a?{query}") == link


@given(
    st.sampled_from(
        [
            "https://jo:{secret}@x.example/a?id=7",
            "https://x.example/a?user=jo&{name}={secret}&id=7",
            "https://x.example/a?id=7&{name}={secret}",
            "https://x.example/a?id=7#{name}={secret}",
        ]
    ),
    st.sampled_from(PASSWORD_NAMES),
    st.text("ab&#=/?@%: é", max_size=6),
    st.lists(st.sampled_from(["", "/", ":", ":/@"]), max_size=4),
    st.sampled_from(["", "&lang=fr"]),
)
def test_a_password_goes_from_behind_any_number_of_proxies(address, name, odd, proxies, after):
    link = address.format(name=name, secret=quote(f"XYZ{odd}XYZ", safe=""))
    wanted = "https://x.example/a?id=7"
    for unescaped in proxies:
        link, wanted = (
            f"https://proxy.example/login?qurl={quote(one, safe=unescaped)}{after}"
            for one in (link, wanted)
        )
    cleaned = tidy(link)
    assert "XYZ" not in cleaned and "jo" not in cleaned
    assert cleaned.count("lang") == wanted.count("lang")
    assert cleaned.startswith(wanted[: wanted.index("7") + 1])
    assert tidy(wanted) == wanted


@pytest.mark.parametrize(
    "address",
    [
        "https://l.example/oai#password=s3cret",
        "https://l.example/oai;pwd=s3cret",
        "https://proxy.example/https%3A%2F%2Fjo%3As3cret%40l.example%2Foai",
    ],
)
def test_a_printed_address_has_no_password(address):
    assert "s3cret" not in shown(address) and "l.example" in shown(address)


def test_an_address_given_as_a_file_is_printed_without_its_password():
    ran = marc2rdf("convert", "https://jo:s3cret@l.example/oai?pw=s3cret")
    assert ran.code == 2 and "https://l.example/oai: no such file" in ran.err


def test_a_public_url_with_a_password_is_refused(tmp_path):
    with pytest.raises(UsageError, match="--public-url holds a user name or password"):
        Site(tmp_path, public_url="https://jo:s3cret@l.example/")
