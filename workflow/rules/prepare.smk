rule data:
    localrule: True
    input:
        counts_of,
    output:
        SERIES,
        "results/{analysis}/data.csv",
    log:
        "results/{analysis}/logs/data.log",
    shell:
        job("prepare.data")


rule model:
    localrule: True
    input:
        ".malariafit/inputs/{kernel}.json",
    output:
        ".malariafit/compiled/{kernel}.py",
    log:
        ".malariafit/compiled/{kernel}.log",
    shell:
        job("prepare.model")
