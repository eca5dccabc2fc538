data.ss # data file
control.ss # control file
0 # start from the par file
0 # display detail
1 # report detail
0 0 0 # checkup, trace, cumulative report
0 # priors of fixed parameters
1 # soft bounds
1 # data files to write
10 # last phase
0 1 # MCMC burn-in and thinning
0 # jitter
-1 -2 0 # years with standard errors
0.0001 # convergence
0 # retrospective year
1 # summary age
1 1 # depletion basis and fraction
4 # SPR basis
1 # F units
0 # F basis
0 # MCMC detail
0 # ALK tolerance
-1 # seed
0 # compatibility
3.30 # end
