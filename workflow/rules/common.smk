wildcard_constraints:
    analysis=r"[^/]+",
    model=r"[^/]+(?:/alternatives/[^/]+)?",
    home=r"[^/]+(?:/[^/]+/alternatives/[^/]+)?",


def fit_of(wildcards):
    return PLAN["fits"][f"{wildcards.analysis}/{wildcards.model}"]


def planned(key):
    """The file that holds one slice of a fit's config."""
    return lambda wildcards: fit_of(wildcards)[key]


def counts_of(wildcards):
    return PLAN["data"][wildcards.home]


def series_of(wildcards):
    return f"results/{fit_of(wildcards)['data']}/series.json"


def alternatives_of(wildcards):
    return [f"results/{folder}/summary.json" for folder in fit_of(wildcards)["alternatives"]]


def origins_of(wildcards):
    folder = f"results/{wildcards.analysis}/{wildcards.model}/interim"
    return [f"{folder}/backtest_{known}.json" for known in fit_of(wildcards)["origins"]]


def pool_of(wildcards):
    return PLAN["pools"][wildcards.pool]


def kernel_of(wildcards):
    return f".malariafit/compiled/{fit_of(wildcards)['kernel']}.py"


def needs(stage, planned=fit_of):
    """What a job asks of a cluster."""
    return PLAN["site"] | {
        "mem_mb": lambda wildcards, attempt: megabytes(stage, planned(wildcards)["periods"], attempt),
        "runtime": lambda wildcards, attempt: minutes(stage, planned(wildcards)["periods"], attempt),
    }
