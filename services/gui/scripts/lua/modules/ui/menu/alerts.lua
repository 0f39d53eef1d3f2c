return { group = 'Traffic', order = 15, label = 'Alerts', icon = 'bell', script = 'show_alerts' }
