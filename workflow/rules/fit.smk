rule least_squares:
    input:
        series=SERIES,
        problem=planned("problem"),
        kernel=kernel_of,
    output:
        refits="results/{analysis}/{model}/interim/refits.json",
        table="results/{analysis}/{model}/least_squares.csv",
    log:
        "results/{analysis}/{model}/logs/least_squares.log",
    resources:
        **needs("least_squares"),
    shell:
        job("refit.least_squares", "{input.series:q} {input.problem:q} {output:q}")


rule sample:
    input:
        SERIES,
        planned("problem"),
        planned("budget"),
        rules.least_squares.output.refits,
    output:
        "results/{analysis}/{model}/interim/ensemble_{number}.npz",
    log:
        "results/{analysis}/{model}/logs/sample_{number}.log",
    resources:
        **needs("sample"),
    shell:
        job("sample.sample")


rule posterior:
    input:
        series=SERIES,
        problem=planned("problem"),
        budget=planned("budget"),
        ensembles=ensembles_of,
    output:
        "results/{analysis}/{model}/posterior.nc",
    priority: 1  # finish each fit before starting more
    log:
        "results/{analysis}/{model}/logs/posterior.log",
    resources:
        **needs("posterior"),
    shell:
        job("pool.posterior", "{input.series:q} {input.problem:q} {input.budget:q} {output:q} {input.ensembles:q}")
