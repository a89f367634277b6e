from analysis.tasks import atlas, outlook, results
