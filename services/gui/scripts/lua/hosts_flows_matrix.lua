require('ui.matrix_page')()
