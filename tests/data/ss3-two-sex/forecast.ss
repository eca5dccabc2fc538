1 # benchmarks
2 # MSY
0.45 # SPR target
0.4 # biomass target
-999 0 -2 0 2015 2020 -999 0 -999 0 # benchmark years
1 # benchmark relative F
1 # forecast at
3 # forecast years
0 # F scalar
-4 0 -2 0 -999 0 # years to average
0 # forecast selectivity
1 # control rule
0.4 0.1 # upper and lower levels
0.95 # buffer
3 3 # loops, and the first with deviations
0 1 # forecast recruitment
2 # anchor
2030 # first year of caps
0 # implementation error
0 0 0 # rebuilder
1 # forecast relative F
2 # catch basis
-9999 -1 # fleet caps
-9999 -1 # area caps
-9999 -1 # allocation groups
2 # basis of fixed catches
-9999 0 0 0
999 # end
