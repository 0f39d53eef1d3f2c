return {
  { group = 'Traffic', order = 10, label = 'Dashboard', icon = 'speedometer2', script = 'index' },
  { group = 'Traffic', order = 20, label = 'Flows', icon = 'arrow-left-right', script = 'flows_stats' },
  { group = 'Traffic', order = 30, label = 'Hosts', icon = 'pc-display', script = 'hosts_stats' },
  { group = 'Traffic', order = 40, label = 'Top hosts', icon = 'activity', script = 'top_hosts' },
  { group = 'Traffic', order = 50, label = 'Host groups', icon = 'collection', script = 'network_stats' },
  { group = 'Traffic', order = 60, label = 'Interface', icon = 'ethernet', script = 'if_stats' },
}
