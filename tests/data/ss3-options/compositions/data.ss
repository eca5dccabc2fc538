# A simulated stock: ln R0 10, M 0.35, steepness 0.75, survey catchability 0.6.
2011 # start year
2022 # end year
1 # seasons
12 # months in each
2 # subseasons
1 # spawning month
1 # sexes
6 # plus age
1 # areas
2 # fleets
# type, timing, area, catch units, catch multiplier, name
1 -1 1 1 0 Trawl
3 1 1 1 0 Survey
# year, season, fleet, catch, standard error
2011 1 1 1832 0.05
2012 1 1 2936 0.05
2013 1 1 4026 0.05
2014 1 1 4859 0.05
2015 1 1 5143 0.05
2016 1 1 4743 0.05
2017 1 1 3804 0.05
2018 1 1 2734 0.05
2019 1 1 1818 0.05
2020 1 1 1397 0.05
2021 1 1 1359 0.05
2022 1 1 1428 0.05
-9999 0 0 0 0 # end of catches
# fleet, units, error type, report
1 1 0 0 # trawl index
2 1 0 0 # survey index
# year, month, fleet, index, standard error
2011 7 2 16384 0.15
2012 7 2 12505 0.15
2013 7 2 12269 0.15
2014 7 2 10625 0.15
2015 7 2 7876 0.15
2016 7 2 7047 0.15
2017 7 2 5570 0.15
2018 7 2 5077 0.15
2019 7 2 4998 0.15
2020 7 2 4650 0.15
2021 7 2 4643 0.15
2022 7 2 6640 0.15
-9999 0 0 0 0 # end of indices
0 # fleets with discards
0 # mean body size
2 # length bin method
2 10 70 # bin width, first, last
0 # length compositions
6 # age bins
1 2 3 4 5 6
1 # ageing errors
-1 -1 -1 -1 -1 -1 -1 # mean age read
0.200 0.250 0.300 0.350 0.400 0.450 0.500 # its SD
# tail, added constant, sexes combined, bins compressed, likelihood, parameter, least sample
0.13 0.001 0 0 1 1 1 # trawl ages
0.2 0.0001 0 0 0 0 1 # survey ages
1 # length bins of the ages
# year, month, fleet, sex, partition, ageing error, two length bins, sample size, counts
2011 7 1 0 0 1 -1 -1 100 7 12 19 22 7 33
2012 7 1 0 0 1 -1 -1 100 5 16 32 16 12 19
2013 7 1 0 0 1 -1 -1 100 5 21 22 16 13 23
2014 7 1 0 0 1 -1 -1 100 9 14 20 22 13 22
2015 7 1 0 0 1 -1 -1 100 5 23 18 17 13 24
2016 7 1 0 0 1 -1 -1 100 10 13 29 16 12 20
2017 7 1 0 0 1 -1 -1 100 5 34 27 18 8 8
2018 7 1 0 0 1 -1 -1 100 6 21 42 8 14 9
2019 7 1 0 0 1 -1 -1 100 7 21 30 23 9 10
2020 7 1 0 0 1 -1 -1 100 11 24 24 9 16 16
2021 7 1 0 0 1 -1 -1 100 10 20 36 11 8 15
2022 7 1 0 0 1 -1 -1 100 17 24 19 17 11 12
2011 7 2 0 0 1 -1 -1 60 11 14 10 6 6 13
2012 7 2 0 0 1 -1 -1 60 15 9 8 9 4 15
2013 7 2 0 0 1 -1 -1 60 7 7 12 12 6 16
2014 7 2 0 0 1 -1 -1 60 14 15 12 4 6 9
2015 7 2 0 0 1 -1 -1 60 6 21 12 12 4 5
2016 7 2 0 0 1 -1 -1 60 10 20 11 8 4 7
2017 7 2 0 0 1 -1 -1 60 8 20 16 7 3 6
2018 7 2 0 0 1 -1 -1 60 7 18 20 8 1 6
2019 7 2 0 0 1 -1 -1 60 20 8 14 9 4 5
2020 7 2 0 0 1 -1 -1 60 12 18 9 11 9 1
2021 7 2 0 0 1 -1 -1 60 13 19 14 4 4 6
2022 7 2 0 0 1 -1 -1 60 16 17 13 8 4 2
-9999 0 0 0 0 0 0 0 0 0 0 0 0 0 0 # end of ages
0 # mean size at age
0 # environmental variables
0 # size frequencies
0 # tags
0 # morphs
0 # selectivity data
999 # end
