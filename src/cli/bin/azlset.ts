#!/usr/bin/env node
import { main } from '../main.js';

void main(['lset', ...process.argv.slice(2)]);
