1 # read wtatage.ss
1 # growth patterns
1 # platoons
4 1 # recruitment distribution
1 0 # settlements
1 1 1 0 # growth pattern, month, area, age
1 # block patterns
2 # blocks in each
2016 2018 2019 -2 # block years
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
0.1 0.8 0.36 0 0 0 3 0 0 0 0 0 0 0 # male M
5 40 23 0 0 0 -1 0 0 0 0 0 0 0 # male young length
40 70 46 0 0 0 -1 0 0 0 0 0 0 0 # male old length
0.1 0.8 0.46 0 0 0 -1 0 0 0 0 0 0 0 # male K
0.01 0.3 0.1 0 0 0 -1 0 0 0 0 0 0 0 # male young CV
0.01 0.3 0.1 0 0 0 -1 0 0 0 0 0 0 0 # male old CV
0 1 9e-06 0 0 0 -1 0 0 0 0 0 0 0 # male weight scale
2 4 3 0 0 0 -1 0 0 0 0 0 0 0 # male weight power
0.1 10 1 0 0 0 -1 0 0 0 0 0 0 0 # cohort growth
0.01 0.99 0.5 0 0 0 -1 0 0 0 0 0 0 0 # female fraction
0 0 0 0 0 0 0 0 0 0 # seasonal effects
3 # stock-recruit option
0 0 # steepness in the initial equilibrium, placeholder
7 14 10.2 0 0 0 1 0 0 0 0 0 0 0 # ln R0
0.2 1 0.7 0.75 0.1 2 4 0 0 0 0 0 0 0 # steepness
0.1 2 0.5 0 0 0 -1 0 0 0 0 0 0 0 # sigmaR
-5 5 0 0 0 0 -1 0 0 0 0 0 0 0 # regime
-1 1 0 0 0 0 -1 0 0 0 0 0 0 0 # autocorrelation
2 # deviation option
2013 2020 2 # main years and phase
1 # advanced options
-3 3 # early start and phase
0 1 # forecast phase and lambda
2009 2014 2019 2022 0.8 # bias ramp
0 # cycles
-5 5 # deviation bounds
12 # deviations to read
2011 0.3
2012 -0.4
2013 0.2
2014 0.5
2015 -0.6
2016 -0.1
2017 0.4
2018 -0.3
2019 0.1
2020 -0.35
2021 0.25
2022 -0.2
0.2 -2015 # F ballpark
3 # F method
3 # maximum F
4 # tuning iterations
# fleet, link, link information, extra SD, bias adjustment, float
3 1 0 0 0 0 # survey catchability
4 1 0 0 0 0 # acoustic catchability
-9999 0 0 0 0 0
-3 2 -0.5 0 0 0 1 0 0 0 0 0 0 0 # survey ln q
-3 2 -0.8 0 0 0 1 0 0 0 0 0 0 0 # acoustic ln q
# pattern, discards, males, special
0 0 0 0 # trawl by size
0 0 0 0 # line by size
0 0 0 0 # survey by size
0 0 0 0 # acoustic by size
12 0 0 0 # trawl by age
12 0 0 0 # line by age
12 0 0 0 # survey by age
0 0 0 0 # acoustic by age
0.1 6 2 0 0 0 2 0 0 0 0 0 0 0 # trawl age at 50%
0.2 5 1.5 0 0 0 2 0 0 0 0 0 0 0 # trawl width
0.1 6 3 0 0 0 2 0 0 0 0 0 0 0 # line age at 50%
0.2 5 1.8 0 0 0 2 0 0 0 0 0 0 0 # line width
0.1 6 0.8 0 0 0 2 0 0 0 0 0 0 0 # survey age at 50%
0.2 5 1.1 0 0 0 2 0 0 0 0 0 0 0 # survey width
0 # 2D deviations
0 # tag parameters
-9999 0 0 # variance adjustments
1 # last lambda phase
1 # SD offset
-9999 0 0 0 0 # lambdas
0 # extra standard errors
999 # end
