# What each paper prints, and how to work it out from the bundled model at its preset `paper` (or `preset`) with `set`.
#
# quantity: R0, R0_human, a quantity of the model file, `index NAME` (of R0_human), `endemic COMPARTMENT`,
#           or `endemic count`.
# printed:  the paper's figure, in quotes to keep its digits; or a claim such as "> 1". Left out if it gives none.
# note:     the erratum, where we differ.
papers:
  - title: Ndamuzi & Gahungu (2021)
    model: ndamuzi2021
    picture: trajectory
    until: 6
    time_unit: time, in the mixed units of the printed rates
    remarks:
      - >-
        The printed rates mix years (alpha_h, mu_h, alpha_v) with days (sigma, lambda, c), so malariafit does not fit
        with them.
      - Births exceed deaths, and mosquitoes multiply faster than people, so these values have no equilibrium.
    rows:
      - what: R0 with 1,000 mosquitoes
        quantity: R0
        set: {N_h: 11890781, N_v: 1000}
        printed: "0.8092009797722537"
        note: The printed figure needs ten times the mosquitoes stated.
      - what: R0 with 10,000 mosquitoes
        quantity: R0
        set: {N_h: 11890781, N_v: 10000}
        printed: "2.5589181809201627"
        note: This one too.
      - what: The first figure, with 10,000 mosquitoes
        quantity: R0
        set: {N_h: 11890781, N_v: 10000}
        printed: "0.8092009797722537"
        note: The paper calls it fitted, but it is equation 13 at the starting values of the fit.
      - what: The second figure, with 100,000 mosquitoes
        quantity: R0
        set: {N_h: 11890781, N_v: 100000}
        printed: "2.5589181809201627"

  - title: Aifuwa (2020)
    model: aifuwa2020
    picture: sensitivity
    remarks:
      - Its R0 is our R0_human, the square of R0. Its indices are therefore twice those in the picture.
      - Table 3.1 has gamma_h 0.05, but the code in the appendix has 0.2.
    rows:
      - {what: R0_human, quantity: R0_human, printed: "> 1"}
      - {what: R0_human with the appendix's gamma_h, quantity: R0_human, set: {gamma_h: 0.2}}
      - {what: Index of alpha_h, quantity: index alpha_h, printed: "0.0009307"}
      - {what: Index of beta_h, quantity: index beta_h, printed: "1"}
      - {what: Index of beta_m, quantity: index beta_m, printed: "1"}
      - {what: Index of gamma_h, quantity: index gamma_h, printed: "-0.97934"}
      - {what: Index of delta_h, quantity: index delta_h, printed: "-0.0195867969"}
      - {what: Endemic I_h, quantity: endemic I_h}

  - title: Kamgang & Tchoumi
    model: kamgang_tchoumi
    picture: bifurcation
    remarks:
      - The paper gives ranges, and no value for delta_v. The preset is our choice of a point inside the ranges.
      - Proposition 3.4 assumes a mu > 2 d mu_v. That holds at a = 0.6, but not at 0.145.
    rows:
      - {what: R0, quantity: R0}
      - {what: "zeta, below which elimination is certain", quantity: zeta}
      - what: Endemic equilibria with a = 0.6, where R0 > 1
        quantity: endemic count
        set: {a: 0.6}
        printed: "2"
        note: Proposition 3.4 has its cases the wrong way round. There is one above R0 = 1.
      - {what: R0 with a = 0.145, quantity: R0, set: {a: 0.145}}
      - what: Endemic equilibria there
        quantity: endemic count
        set: {a: 0.145}
        printed: "1"
        note: There are two just below R0 = 1, so reaching R0 < 1 need not end transmission.
      - {what: Their I_h, quantity: endemic I_h, set: {a: 0.145}}
      - {what: Endemic equilibria with a = 0.14, quantity: endemic count, set: {a: 0.14}}
      - {what: "Endemic I_h, SIS corner (figure 7)", quantity: endemic I_h, preset: SIS}
      - {what: "Endemic I_h, SIRS corner (figure 8)", quantity: endemic I_h, preset: SIRS}
      - {what: "Endemic I_h, SEIS corner (figure 9)", quantity: endemic I_h, preset: SEIS}
      - {what: "Endemic I_h, SEIRS corner (figure 10)", quantity: endemic I_h, preset: SEIRS}

  - title: Osman & Adu (2017), people only
    model: osman2017_seir
    picture: trajectory
    set: {beta: 0.08}
    until: 150
    remarks:
      - The picture has beta 0.08, as in the paper's figure 4.
    rows:
      - {what: R0 (figure 3), quantity: R0, printed: "0.2512"}
      - {what: R0 with beta 0.08 (figure 4), quantity: R0, set: {beta: 0.08}, printed: "> 1"}
      - {what: Endemic I there, quantity: endemic I, set: {beta: 0.08}}
      - {what: R0 with Lambda 10 (figure 5), quantity: R0, set: {Lambda: 10}, printed: "> 1"}
      - {what: Endemic I there, quantity: endemic I, set: {Lambda: 10}}

  - title: Osman & Adu (2017), with mosquitoes
    model: osman2017
    picture: trajectory
    until: 300
    remarks:
      - >-
        In equation 4.1 as printed, people infect people and mosquitoes infect mosquitoes. The text and the R0
        describe each infecting the other, and that is the model here.
    rows:
      - {what: R0, quantity: R0, printed: "> 1"}
      - what: R0 by equation 4.4
        quantity: R0
        printed: "6.3732677"
        note: >-
          The paper prints the formula, and this is its value. It has alpha_1H where the recovery rate alpha_2H
          belongs.
      - {what: R0 with that misprint put in, quantity: R0, set: {alpha_2H: 0.1}, printed: "6.3732677"}
      - what: R0 with both infection rates cut a hundredfold
        quantity: R0
        set: {beta_H: 0.000064, beta_V: 0.000696}
        printed: "< 1"
      - what: R0 with both incubation rates cut a hundredfold
        quantity: R0
        set: {alpha_1H: 0.001, alpha_1V: 0.00083}
        printed: "< 1"
      - {what: Endemic I_H, quantity: endemic I_H}

  - title: Margiotta, Oglesby, Portone & Stephenson
    model: margiotta
    picture: bifurcation
    remarks:
      - The paper has formulas and no numbers. "Printed" is each formula at our preset. Its R0 is our R0_human.
    rows:
      - {what: R0_human, quantity: R0_human, printed: "2.9702970297"}
      - {what: Endemic i_h, quantity: endemic i_h, printed: "0.5677603424"}
      - {what: Endemic i_m, quantity: endemic i_m, printed: "0.2211111111"}
