rule data:
    localrule: True
    input:
        counts_of,
    output:
        "results/{home}/series.json",
        "results/{home}/data.csv",
    log:
        "results/{home}/logs/data.log",
    params:
        recipe=recipe_of("results/{home}/logs/data.log"),
    shell:
        job("data")


rule model:
    localrule: True
    input:
        ".malariafit/inputs/{kernel}.json",
    output:
        ".malariafit/compiled/{kernel}.py",
    log:
        ".malariafit/compiled/{kernel}.log",
    params:
        recipe="null",
    shell:
        job("model")
