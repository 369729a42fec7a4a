import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { type Caller, CallerOf } from '../../platform/http/caller.js';
import { Answers, API, STAFF } from '../../platform/http/route.js';
import {
  type ResolveRestored,
  resolveRestoredSchema,
  type RestoredPage,
  restoredPageSchema,
} from './restored.schema.js';
import { RestoredRequests } from './restored.service.js';

@ApiTags('requests')
@Controller(`${API}/requests`)
export class RestoredController {
  constructor(private readonly restored: RestoredRequests) {}

  @Post('resolve-restored')
  @Answers(STAFF, 'Decide one page of the requests that a restore put in doubt', restoredPageSchema)
  resolve(
    @Body({ schema: resolveRestoredSchema }) body: ResolveRestored,
    @CallerOf() caller: Caller,
  ): Promise<RestoredPage> {
    return this.restored.resolvePage(body, caller.actor);
  }
}
