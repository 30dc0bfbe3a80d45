rule extra:
    input:
        "results/papers.html",


rule refit_burundi:
    input:
        script="refit.py",
        cases="burundi.csv",
    output:
        "results/refits.json",
    log:
        "results/logs/refit_burundi.log",
    params:
        seed=SETTINGS.seed,
    shell:
        "{PYTHON} {input.script} {input.cases} {params.seed} {output} 2> {log}"


rule papers_page:
    input:
        script="page.py",
        printed="printed.yaml",
        refits="results/refits.json",
        helpers=["compare.py", "template.html"],
    output:
        "results/papers.html",
    log:
        "results/logs/papers_page.log",
    shell:
        "{PYTHON} {input.script} {input.printed} {input.refits} {output} 2> {log}"
