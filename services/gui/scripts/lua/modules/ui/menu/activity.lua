local current = wiretop.request.interface or {}

return {
  {
    group = 'Traffic',
    order = 54,
    label = 'Aggregations',
    icon = 'tags',
    script = 'aggregated_hosts_stats',
    visible = function() return current.aggregations ~= nil end,
  },
  {
    group = 'Traffic',
    order = 56,
    label = 'Processes',
    icon = 'cpu',
    script = 'sprobe',
    visible = function() return current.hasProcesses end,
  },
}
