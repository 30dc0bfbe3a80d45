SERIES = "results/{analysis}/series.json"
RESULTS_OF_A_FIT = ("report.html", "summary.json", "posterior.nc", "least_squares.csv", "figures/r0.svg")


wildcard_constraints:
    analysis=r"[^/]+",
    model=r"[^/]+",
    number=r"\d+",


def fit_of(wildcards):
    return PLAN["fits"][f"{wildcards.analysis}/{wildcards.model}"]


def planned(key):
    """The file that holds one slice of a fit's config."""
    return lambda wildcards: fit_of(wildcards)[key]


def counts_of(wildcards):
    return PLAN["data"][wildcards.analysis]


def kernel_of(wildcards):
    return f".malariafit/compiled/{fit_of(wildcards)['kernel']}.py"


def ensembles_of(wildcards):
    folder = f"results/{wildcards.analysis}/{wildcards.model}/interim"
    return [f"{folder}/ensemble_{n + 1}.npz" for n in range(fit_of(wildcards)["ensembles"])]


def needs(stage):
    """What a job asks of a cluster."""
    return PLAN["site"] | {
        "mem_mb": lambda wildcards, attempt: megabytes(stage, fit_of(wildcards)["periods"], attempt),
        "runtime": lambda wildcards, attempt: minutes(stage, fit_of(wildcards)["periods"], attempt),
    }
