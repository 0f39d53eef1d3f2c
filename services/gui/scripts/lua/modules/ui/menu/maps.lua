return {
  { group = 'Maps', order = 10, label = 'Contacts', icon = 'diagram-3', script = 'hosts_interaction' },
  { group = 'Maps', order = 20, label = 'Matrix', icon = 'grid-3x3', script = 'hosts_flows_matrix' },
  { group = 'Maps', order = 30, label = 'Tree map', icon = 'grid-1x2', script = 'hosts_treemap' },
  { group = 'Maps', order = 40, label = 'Compare', icon = 'layout-split', script = 'hosts_comparison' },
}
