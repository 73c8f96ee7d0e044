"""Rows and columns are added up, but never a total with its parts, nor two years."""

import pytest

import facloc
from facloc.core.questions import Setting
from facloc.intake.adding.columns import why_not_added
from facloc.intake.meanings import FileRole
from facloc.regions.own.builder import RegionBuilder
from facloc.regions.own.places import add_joined_demand
from facloc.regions.own.reading import TableReader
from facloc.regions.states import load_state
from tests.regions.own.files import assembled, demand_by_name, given, problem_of, said

TOWNS = {"Serra": 1, "Viana": 3, "Linhares": 7}  # each one's figures are so many times the first's


def long_table(headers, rows):
    """`rows` has one town's figure by its labels."""
    lines = [
        f"{town};{labels};{figure * times}"
        for town, times in TOWNS.items()
        for labels, figure in rows.items()
    ]
    return "\n".join([f"municipio;{headers};casos", *lines])


def in_state(table, state="ES", **options):
    return assembled(load_state(state), demand=given(table, **options))


def scaled(figure):
    return {town: figure * times for town, times in TOWNS.items()}


@pytest.mark.parametrize(
    ("headers", "rows", "figure"),
    [
        ("sexo", {"F": 11, "M": 20}, 31),
        ("x", {"Women": 11, "Men": 20}, 31),
        ("Idade (anos)", {"60": 11, "61": 20, "62": 4}, 35),
        ("grupo", {"0 a 59 anos": 11, "60 anos ou mais": 20}, 31),
        ("ano;sexo", {"2022;1": 11, "2022;2": 20}, 31),
        ("sex;age", {"F;0-4": 1, "F;5+": 2, "M;0-4": 4, "M;5+": 8}, 15),
        ("sexo;taxa", {"F;3": 11, "M;14": 20}, 31),
        ("sexo", {"Total": 33, "Homens": 11, "Mulheres": 20}, 33),
        ("sex", {"Male": 11, "Female": 20, "Both sexes": 31}, 31),
        ("sexo", {"0": 31, "1": 11, "2": 20}, 31),
        ("sexo", {"": 31, "F": 11, "M": 20}, 31),
        ("sexo", {"F": 1000, "M": 998, "Ignorado": 2}, 2000),
        ("idade", {"0 a 59": 5, "60 ou mais": 31, "60 a 69": 11, "70 ou mais": 20}, 36),
        ("sex;age", {"All;All": 15, "F;0-4": 1, "F;5+": 2, "M;0-4": 4, "M;5+": 8}, 15),
        ("sex;age", {"F;Total": 3, "F;0-4": 1, "F;5+": 2, "M;Total": 12, "M;0-4": 4}, 15),
    ],
)
def test_rows_are_added_up_and_nobody_counts_twice(headers, rows, figure):
    done = in_state(long_table(headers, rows))
    assert demand_by_name(done) == scaled(figure)
    assert done.readings[FileRole.DEMAND].totals == {"casos": 11 * figure}


@pytest.mark.parametrize(
    ("headers", "rows", "key"),
    [
        ("ano", {"2010": 11, "2022": 20}, "ano"),
        ("ref", {"2010": 11, "2022": 20}, "ref"),
        ("sexo;year", {"F;2010": 1, "M;2010": 2, "F;2022": 4, "M;2022": 8}, "year"),
        ("sexo;year", {"F;2010": 1, "M;2022": 8}, "year"),
        ("competencia", {"202401": 11, "202402": 20}, "competencia"),
        ("Variável", {"População": 11, "Área": 20}, "Variável"),
        ("idade", {"15 a 49": 11, "40 a 69": 20}, "idade"),
        ("sex;age", {"All;0-4": 5, "All;5+": 10, "F;All": 3, "M;All": 12}, "sex"),
        ("tipo", {"urgente": 11, "eletivo": 20}, "added_over"),
    ],
)
def test_rows_that_may_not_add_up_are_asked_about(headers, rows, key):
    done = in_state(long_table(headers, rows))
    assert (done.region, [question.key for question in done.questions]) == (None, [key])


def test_each_answer_settles_its_question():
    table = long_table("ano;tipo", {"2010;a": 1, "2010;b": 2, "2022;a": 4, "2022;b": 8})
    [question] = in_state(table).questions
    assert (question.setting, question.options) == (Setting.ROWS, ("2022", "2010"))
    year, over = {"ano": ("2022",)}, {"added_over": ("tipo",)}
    assert demand_by_name(in_state(table, only=year, columns=over)) == scaled(12)
    assert demand_by_name(in_state(table, only=year | {"tipo": ("a", "b")})) == scaled(12)
    assert demand_by_name(in_state(table, only=year | {"tipo": ("b",)})) == scaled(8)
    assert in_state(table, columns={"added_over": ("ano", "tipo")}).region is None


def test_a_column_of_years_gives_periods():
    rows = {"2030;F": 4, "2030;M": 8, "2025;F": 1, "2025;M": 2, "Total;F": 5, "Total;M": 10}
    region = in_state(long_table("ano;sexo", rows), columns={"periods": ("ano",)}).region
    totals = [(year, sum(region.demands[year].values)) for year in region.periods]
    assert totals == [("2025", 11 * 3), ("2030", 11 * 12)]


@pytest.mark.parametrize(
    ("labels", "ages", "figure"),
    [
        (("059", "060", "061", "080"), "60+", 14),
        (("59", "60", "61", "80"), "59-61", 7),
        (("0 a 49 anos", "50 a 59 anos", "60 a 69 anos", "70 anos ou mais"), "60+", 12),
        (("0 a 49 anos", "50 a 59 anos", "60 a 69 anos", "70 anos ou mais"), "65+", None),
    ],
)
def test_rows_are_kept_by_a_range_of_ages(labels, ages, figure):
    table = long_table("idade", dict(zip(labels, (1, 2, 4, 8), strict=True)))
    done = in_state(table, only={"idade": (ages,)})
    if figure:
        assert demand_by_name(done) == scaled(figure)
    else:
        assert "only a part of “60 a 69 anos”" in said(done, blocks=True)[0]


def test_months_add_up_when_asked():
    table = long_table("mes", {"2024-01": 11, "2024-02": 20})
    assert demand_by_name(in_state(table, columns={"added_over": ("mes",)})) == scaled(31)


def test_rows_that_nothing_tells_apart_are_added_only_when_asked():
    table = "municipio,casos\nSerra,5\nViana,3\nSerra,2\n"
    assert "“Serra” is on row 2 too" in said(in_state(table), blocks=True)[0]
    done = in_state(table, columns={"added_over": ("municipio",)})
    assert demand_by_name(done) == {"Serra": 7, "Viana": 3}


def test_a_rate_is_not_added_up():
    table = long_table("sexo", {"F": 11, "M": 20}).replace("casos", "taxa")
    assert "does not add up" in said(in_state(table, columns={"demand": ("taxa",)}), blocks=True)[0]


def test_a_sum_with_a_secret_part_is_said_to_be_low():
    done = in_state("municipio,sexo,casos\nSerra,F,5\nSerra,M,X\nViana,F,1\nViana,M,2\n")
    assert demand_by_name(done) == {"Serra": 5, "Viana": 3}
    assert any("Serra, so their sums" in one["en"] for one in done.region.about.caveats)


@pytest.mark.parametrize(
    "table",
    [
        "CD_SETOR,pop\n320500205000001,5\n320500205000002,7\n320510105000001,3",
        "CD_SETOR,CD_MUN,pop\n320500205000001,3205002,5\n320500205000002,3205002,7\n"
        "320510105000001,3205101,3",
        "codigo,pop\n3205002,12\n320500205,5\n320500210,7\n3205101,3\n320510105,3",
        "town,tract,pop\nSerra,1,5\nSerra,2,7\nViana,1,3",
    ],
)
def test_tracts_and_districts_add_up_to_their_municipality(table):
    assert demand_by_name(in_state(table)) == {"Serra": 12, "Viana": 3}


@pytest.mark.parametrize(
    "rows",
    [
        "São Paulo;44411\nCampinas (SP);1139\nSão Paulo (SP);11451",
        "Campinas - SP;1139\nSão Paulo - SP;11451\nSão Paulo;44411\nSudeste;84840\nBrasil;203080",
        "São Paulo;44411\nCampinas;1139\nSão Paulo;11451",
        "Estado de São Paulo;44411\nCampinas;1139\nSão Paulo;11451",
        "35 São Paulo;44411\n350950 Campinas;1139\n355030 São Paulo;11451",
    ],
)
def test_a_states_row_is_not_its_capitals(rows):
    done = in_state(f"local;2022\n{rows}\n", "SP")
    assert demand_by_name(done) == {"Campinas": 1139, "São Paulo": 11451}
    assert any("left out as" in one for one in said(done))


def test_a_header_tells_a_state_that_nothing_else_does():
    table = "Unidade da Federação e Município;2022\nSão Paulo;44411\nCampinas;1139\nSantos;418\n"
    assert demand_by_name(in_state(table, "SP")) == {"Campinas": 1139, "Santos": 418}
    towns = table.replace("Unidade da Federação e ", "")
    assert demand_by_name(in_state(towns, "SP"))["São Paulo"] == 44411


def test_a_microregion_is_not_the_town_that_it_is_called_after():
    table = "cod;nome;pop\n32009;Vitória (ES);99\n3205309;Vitória (ES);5\n3205002;Serra (ES);7\n"
    assert demand_by_name(in_state(table)) == {"Vitória": 5, "Serra": 7}


@pytest.mark.parametrize("first", ["id", "name"])
def test_a_file_of_places_is_added_up_too(first):
    table = f"{first},lat,lon,sex,pop\na,0,10,F,1\nb,0,11,F,4\na,0,10,M,2\nb,0,11,M,8\n"
    assert demand_by_name(assembled(places=table)) == {"a": 3, "b": 12}
    years = table.replace("sex", "year").replace("F", "2010").replace("M", "2022")
    assert [question.key for question in assembled(places=years).questions] == ["year"]


def test_a_place_that_moved_between_two_years_is_asked_about():
    table = "id,year,lat,lon,pop\na,2010,0,10,5\nb,2010,0,11,7\na,2022,0,10.1,6\nb,2022,0,11,9\n"
    assert [question.key for question in assembled(places=table).questions] == ["year"]


def test_calls_from_one_spot_stay_as_they_are():
    table = "lat,lon,date,calls\n0,10,2024-01-01,1\n0,10,2024-01-02,1\n0,11,2024-01-02,1\n"
    assert problem_of(assembled(places=table)).demand.tolist() == [1, 1, 1]


def wide_table(headers, figures):
    lines = [";".join([town, *(str(x * n) for x in figures)]) for town, n in TOWNS.items()]
    return "\n".join([f"municipio;{headers}", *lines])


@pytest.mark.parametrize(
    ("headers", "figures", "chosen", "figure"),
    [
        ("Total;0 a 59;60 a 69;70 ou mais", (81, 50, 20, 11), "60 a 69;70 ou mais", 31),
        ("men_60_69;women_60_69", (11, 20), "men_60_69;women_60_69", 31),
        ("total_homens;total_mulheres", (11, 20), "total_homens;total_mulheres", 31),
        ("obitos;homens;mulheres", (9, 11, 20), "homens;mulheres", 31),
        ("Total;0 a 59;60 a 69", (90, 50, 20), "Total;60 a 69", None),
        ("a;b;c;d", (81, 50, 20, 11), "a;c", None),
        ("60+;70+", (31, 11), "60+;70+", None),
        ("homens;60 a 69", (31, 11), "homens;60 a 69", None),
        ("pop2010;pop2022", (11, 20), "pop2010;pop2022", None),
        ("casos;taxa", (11, 20), "casos;taxa", None),
    ],
)
def test_columns_are_added_up_unless_they_overlap(headers, figures, chosen, figure):
    done = in_state(wide_table(headers, figures), columns={"demand": tuple(chosen.split(";"))})
    if figure:
        assert demand_by_name(done) == scaled(figure)
    else:
        assert (done.region, [question.key for question in done.questions]) == (None, ["demand"])


@pytest.mark.filterwarnings("ignore::facloc.DataWarning")
def test_a_list_of_columns_is_a_sum_and_several_meanings_stay_apart(tmp_path):
    (path := tmp_path / "ages.csv").write_text(wide_table("a;b", (11, 20)))
    added = facloc.load_data(state="ES", demand=path, demand_column=["a", "b"])
    apart = facloc.load_data(state="ES", demand=path, column={"demand.demand": ["a", "b"]})
    assert (added.demand.sum(), apart.demand.sum()) == (11 * 31, 11 * 11)
    with pytest.raises(facloc.InputError, match="your own file"):
        facloc.load_data(state="ES", demand_column=["births", "population"])


def read(path, state, **options):
    """Without the travel, which takes long for all Brazil."""
    builder = RegionBuilder.of(load_state(state))
    file = TableReader(FileRole.DEMAND, given(path, **options), builder.gazetteer())
    add_joined_demand(builder, file, "")
    return file


def test_a_published_file_gives_its_own_total(test_data):
    path = test_data / "spreadsheets" / "tabnet_sia_dialysis_latin1.csv"
    assert [question.key for question in read(path, "ES").questions] == ["demand"]
    assert read(path, "BR", columns={"demand": ("2025",)}).totals == {"2025": 19_263_461}
    total = read(path, "ES", columns={"demand": ("Total",)})
    assert any("years 2014 to 2026" in str(one.message) for one in total.findings)


def test_the_censuss_coded_columns_show_which_are_totals(test_data):
    path = test_data / "spreadsheets" / "ibge_agregados_demografia_2022_latin1.csv"
    rows = [line.replace('"', "").split(";") for line in path.read_text("latin1").splitlines()]
    elderly = sum(int(row[-2]) + int(row[-1]) for row in rows if row[0].startswith("32"))
    file = read(path, "ES", columns={"demand": ("V01040", "V01041")})
    assert file.totals["V01040 + V01041"] == elderly
    first = file.numbers("V01006", ()).values
    for overlapping in (("V01006", "V01041"), ("V01007", "V01040")):
        assert "same people" in str(why_not_added(file.sheet, overlapping, first, None))
