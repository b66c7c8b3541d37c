import pytest

from pyomo_lsp.io.decoding import decode


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Dübel 8mm,Größe,Écrou à œil,½ Zoll,Señal"),
        ("cp1252", "Dübel"),
        ("cp1252", "Rohr 90°,m²,5 €,µ-Sieb,Ø 12"),
        ("cp1250", "Śruba żółta,Łożysko,Podkładka,Wkręt"),
        ("cp1251", "Болт,Гайка,Шайба плоская,Подшипник"),
        ("cp932", "六角ボルト,ナット,表示板"),
        ("cp936", "六角螺栓,螺母,轴承"),
        ("cp949", "육각볼트,너트,베어링"),
        ("utf-8", "Dübel,螺母,Болт"),
        ("utf-8-sig", "Dübel"),
    ],
)
def test_names_survive_their_code_page(encoding, names):
    text = "item,W1\n" + "".join(f"{name},5\n" for name in names.split(","))
    assert decode(text.encode(encoding))[0] == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_a_windows_row_pasted_into_utf_8_spoils_no_name(encoding):
    assert decode("Dübel,1\nGröße,2\n".encode(encoding) + "Señal,3\n".encode("cp1252"))[0] == (
        "Dübel,1\nGröße,2\nSeñal,3\n"
    )
