# A simulated stock: ln R0 10, M 0.35, steepness 0.75, survey catchability 0.6.
2011 # start year
2022 # end year
4 # seasons
2 3 3 4 # months in each
2 # subseasons
4.5 # spawning month
-1 # sexes
6 # plus age
1 # areas
3 # fleets
# type, timing, area, catch units, catch multiplier, name
1 -1 1 1 0 Trawl
3 1 1 1 0 Survey
1 -1 1 2 0 Seine
# year, season, fleet, catch, standard error
2011 4 1 1099 0.05
2011 4 3 916 0.05
2012 1 1 1761 0.05
2013 2 1 2415 0.05
2013 1 3 2013 0.05
2014 3 1 2915 0.05
2014 4 3 2429 0.05
2015 4 1 3085 0.05
2015 4 3 2571 0.05
2016 1 1 2845 0.05
2017 2 1 2282 0.05
2017 4 3 1902 0.05
2018 3 1 1640 0.05
2018 4 3 1367 0.05
2019 4 1 1090 0.05
2019 1 3 909 0.05
2020 1 1 838 0.05
2021 2 1 815 0.05
2021 4 3 679 0.05
2022 3 1 856 0.05
2022 1 3 714 0.05
-9999 0 0 0 0 # end of catches
# fleet, units, error type, report
1 1 0 0 # trawl index
2 30 0 0 # survey index
3 1 0 0 # seine index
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
-1 0.0001 0 0 0 0 1 # trawl ages
-1 0.0001 0 0 0 0 1 # survey ages
-1 0.0001 0 0 0 0 1 # seine ages
1 # length bins of the ages
# year, month, fleet, sex, partition, ageing error, two length bins, sample size, counts
2011 7 1 0 0 1 -1 -1 100 7 12 19 22 7 33
2013 7 1 0 0 1 -1 -1 100 5 21 22 16 13 23
2016 7 1 0 0 1 -1 -1 100 10 13 29 16 12 20
2019 7 1 0 0 1 -1 -1 100 7 21 30 23 9 10
2022 7 1 0 0 1 -1 -1 100 17 24 19 17 11 12
2011 7 2 0 0 1 -1 -1 60 11 14 10 6 6 13
2013 7 2 0 0 1 -1 -1 60 7 7 12 12 6 16
2016 7 2 0 0 1 -1 -1 60 10 20 11 8 4 7
2019 7 2 0 0 1 -1 -1 60 20 8 14 9 4 5
2022 7 2 0 0 1 -1 -1 60 16 17 13 8 4 2
2014 11 3 0 0 1 -1 -1 40 14 10 7 4 2 3
2018 2 3 0 0 1 -1 -1 40 10 12 9 4 3 2
-9999 0 0 0 0 0 0 0 0 0 0 0 0 0 0 # end of ages
0 # mean size at age
0 # environmental variables
0 # size frequencies
0 # tags
0 # morphs
0 # selectivity data
999 # end
