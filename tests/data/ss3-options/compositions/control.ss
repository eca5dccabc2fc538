1 # read wtatage.ss
1 # growth patterns
1 # platoons
4 1 # recruitment distribution
1 0 # settlements
1 1 1 0 # growth pattern, month, area, age
1 # block patterns
2 # blocks in each
2015 2018 2019 -2 # block years
1 # adjustment method
1 1 1 1 1 # autogeneration
0 # natural mortality option
1 # growth model
1 999 -999 0 # growth ages, plus group decay, placeholder
0 0 # added SD, CV pattern
5 # maturity option
1 1 # first mature age, fecundity option
0 # hermaphroditism
1 # offset method
# low, high, value, prior mean, prior SD, prior type, phase,
# environment, deviation link, first year, last year, phase, block pattern, block effect
0.1 0.8 0.3 -1.05 0.2 3 3 0 0 0 0 0 0 0 # M
5 40 25 0 0 0 -1 0 0 0 0 0 0 0 # young length
40 70 55 0 0 0 -1 0 0 0 0 0 0 0 # old length
0.1 0.8 0.38 0 0 0 -1 0 0 0 0 0 0 0 # K
0.01 0.3 0.1 0 0 0 -1 0 0 0 0 0 0 0 # young CV
0.01 0.3 0.1 0 0 0 -1 0 0 0 0 0 0 0 # old CV
0 1 9e-06 0 0 0 -1 0 0 0 0 0 0 0 # weight scale
2 4 3 0 0 0 -1 0 0 0 0 0 0 0 # weight power
20 50 35 0 0 0 -1 0 0 0 0 0 0 0 # maturity inflection
-2 0 -0.3 0 0 0 -1 0 0 0 0 0 0 0 # maturity slope
0 2 1 0 0 0 -1 0 0 0 0 0 0 0 # fecundity intercept
-1 1 0 0 0 0 -1 0 0 0 0 0 0 0 # fecundity slope
0.1 10 1 0 0 0 -1 0 0 0 0 0 0 0 # cohort growth
0.01 0.99 0.5 0 0 0 -1 0 0 0 0 0 0 0 # female fraction
0 0 0 0 0 0 0 0 0 0 # seasonal effects
3 # stock-recruit option
0 0 # steepness in the initial equilibrium, placeholder
7 14 10.5 0 0 0 1 0 0 0 0 0 0 0 # ln R0
0.2 1 0.7 0.75 0.1 2 4 0 0 0 0 0 0 0 # steepness
0.1 2 0.5 0 0 0 -1 0 0 0 0 0 0 0 # sigmaR
-5 5 0 0 0 0 -1 0 0 0 0 0 0 0 # regime
-1 1 0 0 0 0 -1 0 0 0 0 0 0 0 # autocorrelation
1 # deviation option
2011 2020 2 # main years and phase
1 # advanced options
-3 3 # early start and phase
0 1 # forecast phase and lambda
2007 2011 2019 2022 -2 # bias ramp
0 # cycles
-5 5 # deviation bounds
18 # deviations to read
2008 0.5 2009 -0.2 2010 -0.4 2011 0.3 2012 0.4 2013 -0.4 2014 -0.3 2015 0.5 2016 0.1 2017 -0.5 2018 -0 2019 0.5 2020 -0.1 2021 -0.5 2022 0.2 2023 0.4 2024 -0.3 2025 -0.3 # year and deviation
0.2 -2015 # F ballpark
3 # F method
3 # maximum F
4 # tuning iterations
# fleet, link, link information, extra SD, bias adjustment, float
2 1 0 1 0 1 # survey catchability
-9999 0 0 0 0 0
-3 2 -0.5 0 0 0 -1 0 0 0 0 0 0 0 # ln q
0 1 0.07 0 0 0 2 0 0 0 0 0 0 0 # extra SD
# pattern, discards, males, special
0 0 0 0 # trawl by size
0 0 0 0 # survey by size
10 0 0 0 # trawl by age
17 0 0 -3 # survey by age
-5 3 0 0 0 0 -1 0 0 0 0 0 0 0 # step 0
-1 1 0 0 0 0 -1 0 0 0 0 0 0 0 # step 1
-3 4 0.5 0 0 0 2 0 0 0 0 0 0 0 # step 2
-3 4 -0.4 0 0 0 2 0 0 0 0 0 0 0 # step 3
-5 5 0.5 0 1.8 6 2 0 0 0 0 0 0 0 # ln theta
0 # 2D deviations
0 # tag parameters
-9999 0 0 # variance adjustments
1 # last lambda phase
1 # SD offset
-9999 0 0 0 0 # lambdas
0 # extra standard errors
999 # end
