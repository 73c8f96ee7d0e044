from facloc.core.assumptions import Assumptions
from facloc.intake.meanings import FileRole
from facloc.intake.source import Source
from facloc.regions.build import problem_for
from facloc.regions.connect import TravelOptions
from facloc.regions.own.assemble import assemble
from facloc.regions.own.recipe import Input, Recipe

TOWNS = "id,name,lat,lon,population\na,Alto,0,10,10\nb,Baixo,0,10.1,20\nc,Cerro,0,10.3,40\n"


def given(content, name="file.csv", **options):
    source = Source(name, content.encode()) if isinstance(content, str) else Source.at(content)
    return Input(source=source, **options)


def assembled(base=None, options=None, **files):
    inputs = {
        FileRole(role): file if isinstance(file, Input) else given(file, f"{role}.csv")
        for role, file in files.items()
    }
    return assemble(Recipe(base=base, inputs=inputs, travel=options or TravelOptions()))


def said(done, *, blocks=None):
    return [str(one.sentence) for one in done.findings if blocks in (None, one.blocks)]


def problem_of(done):
    assert done.region is not None, said(done)
    return problem_for(done.region, Assumptions())


def demand_by_name(done):
    problem = problem_of(done)
    pairs = zip(problem.place_names, problem.demand, strict=True)
    return {name: demand for name, demand in pairs if demand}
