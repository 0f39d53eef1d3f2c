return {
  { group = 'History', order = 10, label = 'Charts', icon = 'graph-up', script = 'history' },
  { group = 'History', order = 20, label = 'Explore', icon = 'compass', script = 'explore' },
  { group = 'History', order = 30, label = 'Usage', icon = 'calendar3', script = 'usage' },
  { group = 'History', order = 40, label = 'Historical', icon = 'clock-history', script = 'historical' },
}
