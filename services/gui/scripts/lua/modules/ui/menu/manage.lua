return {
  { group = 'Manage', order = 10, label = 'System', icon = 'heart-pulse', script = 'system', admin = true },
  { group = 'Manage', order = 20, label = 'Export', icon = 'download', script = 'export_data' },
  { group = 'Manage', order = 25, label = 'Groups', icon = 'tags', script = 'admin/groups', admin = true },
  { group = 'Manage', order = 30, label = 'Users', icon = 'people', script = 'admin/users', admin = true },
  { group = 'Manage', order = 40, label = 'Preferences', icon = 'sliders', script = 'admin/prefs', admin = true },
}
