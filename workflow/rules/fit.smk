rule least_squares:
    input:
        series=SERIES,
        problem=planned("problem"),
        kernel=kernel_of,
    output:
        refits=FIT + "/work/refits.json",
        table=FIT + "/least_squares.csv",
    log:
        FIT + "/logs/least_squares.log",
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
        FIT + "/work/ensemble_{number}.npz",
    log:
        FIT + "/logs/sample_{number}.log",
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
        FIT + "/posterior.nc",
    priority: 1  # finish each fit before starting more
    log:
        FIT + "/logs/posterior.log",
    resources:
        **needs("posterior"),
    shell:
        job("pool.posterior", "{input.series:q} {input.problem:q} {input.budget:q} {output:q} {input.ensembles:q}")
