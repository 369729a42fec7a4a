import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { type Caller, CallerOf } from '../platform/http/caller.js';
import { ADMIN, Answers, API } from '../platform/http/route.js';
import { Accounts } from './accounts.service.js';
import { Audit } from './audit.service.js';
import {
  type AuditQuery,
  auditQuerySchema,
  type AuditView,
  auditViewSchema,
  nameField,
  type NewToken,
  newTokenSchema,
  type TokenQuery,
  tokenQuerySchema,
  type TokenView,
  tokenViewSchema,
} from './auth.schema.js';

@ApiTags('access')
@Controller(API)
export class AuthController {
  constructor(
    private readonly accounts: Accounts,
    private readonly audit: Audit,
  ) {}

  @Get('tokens')
  @Answers(ADMIN, 'Every token, without its secret', tokenViewSchema.array())
  list(@Query({ schema: tokenQuerySchema }) query: TokenQuery): Promise<TokenView[]> {
    return this.accounts.listTokens(query);
  }

  @Post('tokens')
  @Answers(ADMIN, 'Make a token. Its secret is shown only now.', tokenViewSchema)
  create(@Body({ schema: newTokenSchema }) token: NewToken, @CallerOf() caller: Caller): Promise<TokenView> {
    return this.accounts.createToken(token, caller.actor);
  }

  @Delete('tokens/:id')
  @Answers(ADMIN, 'Revoke a token', tokenViewSchema)
  revoke(@Param('id', { schema: nameField }) name: string, @CallerOf() caller: Caller): Promise<TokenView> {
    return this.accounts.revokeToken(name, caller.actor);
  }

  @Get('audit')
  @Answers(ADMIN, 'One page of the audit log, oldest first unless newestFirst', auditViewSchema.array())
  events(@Query({ schema: auditQuerySchema }) query: AuditQuery): Promise<AuditView[]> {
    return this.audit.list(query);
  }
}
