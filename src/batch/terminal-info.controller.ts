import { Controller, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { terminalField } from '../formats/fields.schema.js';
import { type Caller, CallerOf } from '../platform/http/caller.js';
import { Answers, API, EVERYONE, TERMINAL } from '../platform/http/route.js';
import {
  type CatalogAnswer,
  catalogAnswerSchema,
  type CatalogQuery,
  catalogQuerySchema,
  type TerminalInfo,
  terminalInfoSchema,
  type WhoAmI,
  whoAmISchema,
} from './terminal-info.schema.js';
import { TerminalInfoService } from './terminal-info.service.js';

@ApiTags('terminals')
@Controller(API)
export class TerminalInfoController {
  constructor(private readonly info: TerminalInfoService) {}

  @Get('me')
  @Answers(EVERYONE, "The token's role, rights and terminal", whoAmISchema)
  whoAmI(@CallerOf() caller: Caller): Promise<WhoAmI> {
    return this.info.whoAmI(caller.principal);
  }

  @Get('me/catalog')
  @Answers(TERMINAL, 'The path and parameters of an upload or download, by the catalog', catalogAnswerSchema)
  catalog(
    @Query({ schema: catalogQuerySchema }) query: CatalogQuery,
    @CallerOf() caller: Caller,
  ): Promise<CatalogAnswer> {
    return this.info.catalog(query, caller.principal);
  }

  @Get('terminals/:id')
  @Answers(EVERYONE, 'A terminal and its subscribers (AZS_KSGET)', terminalInfoSchema)
  lookUp(@Param('id', { schema: terminalField }) id: string, @CallerOf() caller: Caller): Promise<TerminalInfo> {
    return this.info.lookUp(id, caller.principal);
  }
}
