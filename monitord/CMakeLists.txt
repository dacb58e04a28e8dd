# The stages, lowest first. A stage may use only those before it.
set(stages
    base event json value syntax ir eval stdlib model explore
    finding order guards search obligations engine
    trace wire report scaffold store export alert net serve cluster replay cli)
foreach(stage ${stages})
  add_subdirectory(${stage})
endforeach()
