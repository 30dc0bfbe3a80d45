rule assess:
    input:
        series_of,
        planned("problem"),
        planned("assessment"),
        rules.least_squares.output.refits,
        rules.posterior.output,
        alternatives_of,
        origins_of,
    output:
        "results/{analysis}/{model}/summary.json",
        "results/{analysis}/{model}/interim/tables.json",
    priority: 1
    log:
        "results/{analysis}/{model}/logs/assess.log",
    params:
        recipe=recipe_of("results/{analysis}/{model}/logs/assess.log"),
    resources:
        **needs("assess"),
    shell:
        job("assess", "{output:q} {input:q}")


rule leave_one_out:
    input:
        series_of,
        planned("problem"),
        planned("budget"),
        rules.posterior.output,
    output:
        "results/{analysis}/{model}/interim/leave_one_out.json",
    log:
        "results/{analysis}/{model}/logs/leave_one_out.log",
    params:
        recipe=recipe_of("results/{analysis}/{model}/logs/leave_one_out.log"),
    resources:
        **needs("leave_one_out"),
    shell:
        job("leave_one_out")


rule report:
    localrule: True
    input:
        rules.assess.output,
    output:
        page="results/{analysis}/{model}/report.html",
        first_figure="results/{analysis}/{model}/figures/r0.svg",
    priority: 1
    log:
        "results/{analysis}/{model}/logs/report.log",
    params:
        recipe=recipe_of("results/{analysis}/{model}/logs/report.log"),
    shell:
        job("report", "{input:q} {output.page:q}")


rule index:
    localrule: True
    input:
        plan=PLAN["index"],
        results=[f"results/{fit}/{name}" for fit in PLAN["fits"] for name in ("summary.json", "report.html")],
        scores=[f"results/{fit}/interim/leave_one_out.json" for fits in PLAN["comparisons"].values() for fit in fits],
        pools=[f"results/.pooled/{pool}.json" for pool in PLAN["pools"]],
    output:
        "results/index.html",
        "results/summary.csv",
    log:
        "results/logs/index.log",
    params:
        recipe=recipe_of("results/logs/index.log"),
    shell:
        job("index", "{input.plan:q} {output:q}")
