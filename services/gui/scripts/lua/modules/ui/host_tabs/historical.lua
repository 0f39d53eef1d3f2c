return {
  order = 90,
  label = 'History',
  live = false,
  build = function(host) return (require('ui.history.rates').build({ host = host.key })) end,
}
