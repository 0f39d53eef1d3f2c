return {
  { group = 'Traffic', order = 35, label = 'Devices', icon = 'router', script = 'devices' },
  { group = 'Traffic', order = 55, label = 'Reputation', icon = 'shield-slash', script = 'reputation' },
  { group = 'Maps', order = 5, label = 'World', icon = 'globe-americas', script = 'hosts_geomap' },
}
