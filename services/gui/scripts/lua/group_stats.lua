require('ui.groups_page').show()
