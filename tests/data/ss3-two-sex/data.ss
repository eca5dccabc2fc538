# A made-up stock with two sexes, two seasons, two fisheries and two surveys.
2013 # start year
2022 # end year
2 # seasons
5 7 # months in each
2 # subseasons
1 # spawning month
2 # sexes
8 # plus age
1 # areas
4 # fleets
# type, timing, area, catch units, catch multiplier, name
1 -1 1 1 0 Trawl # trawl fleet
1 -1 1 2 0 Line # line fleet
3 1 1 1 0 Survey # survey fleet
3 1 1 1 0 Acoustic # acoustic fleet
# year, season, fleet, catch, standard error
2013 1 1 1500 0.1
2014 1 1 2100 0.1
2015 1 1 2700 0.1
2016 1 1 3000 0.1
2017 1 1 2600 0.1
2018 1 1 2000 0.1
2019 1 1 1500 0.1
2020 1 1 1100 0.1
2021 1 1 900 0.1
2022 1 1 1000 0.1
2013 2 1 600 0.1
2016 2 1 1200 0.1
2019 2 1 600 0.1
2022 2 1 400 0.1
2015 2 2 850 0.2
2016 2 2 1050 0.2
2017 2 2 1300 0.2
2018 2 2 1600 0.2
2019 2 2 1800 0.2
2020 2 2 1650 0.2
2021 2 2 1350 0.2
2022 2 2 1050 0.2
-9999 0 0 0 0 # end of catches
# fleet, units, error type, report
1 1 0 0 # trawl index
2 1 0 0 # line index
3 1 0 0 # survey index
4 0 0 0 # acoustic index
# year, month, fleet, index, standard error
2013 4 3 19800 0.15
2015 4 3 15200 0.15
2017 4 3 12100 0.15
2019 4 3 12900 0.15
2021 4 3 11300 0.15
2022 4 3 14100 0.15
2014 10 4 36000 0.2
2016 10 4 24500 0.2
2018 10 4 31000 0.2
2020 10 4 22800 0.2
2022 10 4 27500 0.2
-9999 0 0 0 0 # end of indices
0 # fleets with discards
0 # mean body size
2 # length bin method
2 10 70 # bin width, first, last
0 # length compositions
7 # age bins
0 1 2 3 4 5 6
1 # ageing errors
-1 -1 -1 -1 -1 -1 -1 -1 -1 # mean age read
0.2 0.25 0.3 0.35 0.4 0.45 0.5 0.55 0.6 # its SD
# tail, added constant, sexes combined, bins compressed, likelihood, parameter, least sample
-1 0.001 0 0 0 0 1 # trawl ages
-1 0.001 0 0 0 0 1 # line ages
-1 0.001 0 0 0 0 1 # survey ages
-1 0.001 0 0 0 0 1 # acoustic ages
1 # length bins of the ages
# year, month, fleet, sex, partition, ageing error, two length bins, sample size, females, males
2014 3 1 3 0 1 -1 -1 40 0 2 9 12 6 4 9 0 1 2 7 5 2 1
2016 3 1 3 0 1 -1 -1 40 0 5 11 9 8 4 4 0 0 5 4 2 1 7
2018 3 1 0 0 1 -1 -1 40 1 6 14 6 11 4 18 0 0 0 0 0 0 0
2020 3 1 3 0 1 -1 -1 40 0 4 9 5 6 4 9 0 1 2 10 9 0 1
2022 3 1 3 0 1 -1 -1 40 0 2 9 6 6 5 8 0 3 5 6 4 3 3
2016 9 2 1 0 1 -1 -1 40 0 1 5 16 8 11 19 0 0 0 0 0 0 0
2018 9 2 2 0 1 -1 -1 40 0 0 0 0 0 0 0 0 1 7 11 10 12 19
2021 9 2 3 0 1 -1 -1 40 0 1 5 5 6 5 12 0 0 5 5 5 7 4
2013 4 3 3 0 1 -1 -1 40 0 10 13 5 2 2 1 2 6 5 4 2 2 6
2017 4 3 0 0 1 -1 -1 40 3 16 14 10 8 4 5 0 0 0 0 0 0 0
2019 4 3 3 0 1 -1 -1 40 1 9 10 4 7 1 8 0 4 4 6 3 2 1
2022 4 3 3 0 1 -1 -1 40 2 7 6 9 4 3 8 1 8 5 0 2 4 1
2014 10 4 0 0 1 -1 -1 40 16 21 5 7 3 3 5 0 0 0 0 0 0 0
2018 10 4 3 0 1 -1 -1 40 4 7 5 4 2 1 1 9 12 8 4 0 3 0
2020 10 4 2 0 1 -1 -1 40 0 0 0 0 0 0 0 21 12 11 12 3 1 0
2022 10 4 1 0 1 -1 -1 40 15 15 11 5 4 5 5 0 0 0 0 0 0 0
-9999 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 # end of ages
0 # mean size at age
0 # environmental variables
0 # size frequencies
0 # tags
0 # morphs
0 # selectivity data
999 # end
