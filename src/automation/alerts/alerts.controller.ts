import { Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { idField } from '../../formats/fields.schema.js';
import { type Caller, CallerOf } from '../../platform/http/caller.js';
import { ADMIN, Answers, API, STAFF } from '../../platform/http/route.js';
import { rowIdField } from '../fields.schema.js';
import {
  type AlertQuery,
  alertQuerySchema,
  type AlertView,
  alertViewSchema,
  type RouteTest,
  routeTestSchema,
} from './alert.schema.js';
import { Alerts } from './alerts.service.js';
import { Notifier } from './notifier.service.js';

@ApiTags('alerts')
@Controller(`${API}/alerts`)
export class AlertsController {
  constructor(
    private readonly alerts: Alerts,
    private readonly notifier: Notifier,
  ) {}

  @Get()
  @Answers(STAFF, 'One page of alerts, newest first', alertViewSchema.array())
  list(@Query({ schema: alertQuerySchema }) query: AlertQuery): Promise<AlertView[]> {
    return this.alerts.list(query);
  }

  @Post(':id/acknowledge')
  @Answers(STAFF, 'Say that an alert has been seen', alertViewSchema)
  acknowledge(@Param('id', { schema: rowIdField }) id: number, @CallerOf() caller: Caller): Promise<AlertView> {
    return this.alerts.acknowledge(id, caller.actor);
  }

  @Post('routes/:id/test')
  @Answers(ADMIN, "Send a test message by a record of the site's alerts", routeTestSchema)
  test(@Param('id', { schema: idField }) id: string): Promise<RouteTest> {
    return this.notifier.test(id);
  }
}
