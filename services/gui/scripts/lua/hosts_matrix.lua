require('ui.matrix_page')('not remote', 'No flow in memory runs between two local hosts.')
