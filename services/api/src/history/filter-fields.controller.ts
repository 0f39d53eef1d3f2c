import { Controller, Get } from '@nestjs/common';
import type { z } from 'zod';
import { FILTER_FIELDS, FILTER_KEYWORDS } from '../../../../libs/filter/index.js';
import { Access } from '../auth/access.js';
import { Describe } from '../http/valid.js';
import { filterFieldsSchema } from './history-schemas.js';

@Controller('api/v1/filter-fields')
@Access('user')
export class FilterFieldsController {
  @Get()
  @Describe('The fields and keywords of the filter language, for completion', filterFieldsSchema)
  list(): z.infer<typeof filterFieldsSchema> {
    return { fields: [...FILTER_FIELDS], keywords: FILTER_KEYWORDS };
  }
}
