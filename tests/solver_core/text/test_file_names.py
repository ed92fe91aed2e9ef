import pytest

from solver_core.text.file_names import file_slug, file_stem


@pytest.mark.parametrize("name", ["रीता", "रीतू", "สมศักดิ์", "தமிழ்", "مُحَمَّد", "علی\u200cرضا", "Zoë", "北门"])
def test_a_name_keeps_its_vowels(name):
    assert (file_slug(f"{name} / 2"), file_stem(name)) == (f"{name}-2", name)


@pytest.mark.parametrize(("name", "slug"), [("Zoe\u0308 M.", "Zoë-M"), ("❤️ Ford?", "Ford"), ("../", "x")])
def test_a_slug_has_no_signs(name, slug):
    assert file_slug(name) == slug


def test_a_long_name_is_cut_between_letters_and_within_its_bytes():
    assert (file_slug("a" * 30), file_slug("री" * 30), file_stem("ดิ์" * 60)) == ("a" * 20, "री" * 13, "ดิ์" * 22)


@pytest.mark.parametrize(("name", "stem"), [('A/B: "C"?', "A-B- -C--"), ("Aux", "mission Aux"), (" . ", "mission")])
def test_a_stem_suits_windows(name, stem):
    assert file_stem(name) == stem
