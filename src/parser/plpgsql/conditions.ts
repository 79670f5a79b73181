/** The names by which EXCEPTION WHEN and RAISE know PostgreSQL's conditions. */
import { sqlError, SQLSTATE } from '../../types/error.js';
import { didYouMean, nameKey } from '../../types/names.js';

/** The conditions that RookDB never reports itself, and those that `SQLSTATE` lists under a shorter name. */
const FURTHER_CONDITIONS = `connection_exception 08000 connection_does_not_exist 08003 connection_failure 08006
  protocol_violation 08P01 triggered_action_exception 09000 invalid_grantor 0L000 invalid_grant_operation 0LP01
  invalid_role_specification 0P000 diagnostics_exception 0Z000 null_value_no_indicator_parameter 22002
  error_in_assignment 22005 invalid_time_zone_displacement_value 22009 escape_character_conflict 2200B
  invalid_escape_octet 2200D zero_length_character_string 2200F most_specific_type_mismatch 2200G
  invalid_xml_document 2200M invalid_xml_content 2200N invalid_argument_for_ntile_function 22014
  invalid_argument_for_nth_value_function 22016 invalid_character_value_for_cast 22018 invalid_escape_character 22019
  invalid_argument_for_width_bucket_function 2201G invalid_row_count_in_limit_clause 2201W
  invalid_row_count_in_result_offset_clause 2201X string_data_length_mismatch 22026 trim_error 22027
  duplicate_json_object_key_value 22030 invalid_json_text 22032 floating_point_exception 22P01
  invalid_binary_representation 22P03 integrity_constraint_violation 23000 exclusion_violation 23P01
  invalid_cursor_state 24000 invalid_transaction_state 25000 active_sql_transaction 25001
  read_only_sql_transaction 25006 no_active_sql_transaction 25P01 in_failed_sql_transaction 25P02
  invalid_sql_statement_name 26000 triggered_data_change_violation 27000 invalid_authorization_specification 28000
  invalid_password 28P01 dependent_privilege_descriptors_still_exist 2B000 invalid_transaction_termination 2D000
  sql_routine_exception 2F000 invalid_cursor_name 34000 external_routine_exception 38000 savepoint_exception 3B000
  invalid_savepoint_specification 3B001 invalid_catalog_name 3D000 invalid_schema_name 3F000 transaction_rollback 40000
  transaction_integrity_constraint_violation 40002 statement_completion_unknown 40003 deadlock_detected 40P01
  syntax_error_or_access_rule_violation 42000 invalid_column_definition 42611 duplicate_function 42723
  duplicate_cursor 42P03 duplicate_prepared_statement 42P05 duplicate_schema 42P06 ambiguous_parameter 42P08
  ambiguous_alias 42P09 invalid_cursor_definition 42P11 invalid_database_definition 42P12
  invalid_function_definition 42P13 invalid_schema_definition 42P15 collation_mismatch 42P21
  indeterminate_collation 42P22 with_check_option_violation 44000 too_many_connections 53300
  configuration_limit_exceeded 53400 cant_change_runtime_param 55P02 unsafe_new_enum_value_usage 55P04
  operator_intervention 57000 admin_shutdown 57P01 cannot_connect_now 57P03 system_error 58000 snapshot_too_old 72000
  config_file_error F0000 fdw_error HV000 plpgsql_error P0000`;

let codesByName: Map<string, string> | undefined;

function allConditions(): Map<string, string> {
  const snakeCase = (name: string) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return (codesByName ??= new Map([
    ...Object.entries(SQLSTATE).map(([name, code]) => [snakeCase(name), code] as const),
    ...[...FURTHER_CONDITIONS.matchAll(/(\S+)\s+(\S+)/g)].map(([, name, code]) => [name, code] as const),
  ]));
}

export function isSqlState(text: string): boolean {
  return /^[0-9A-Z]{5}$/.test(text);
}

/** The SQLSTATE of a condition such as `duplicate_object`. */
export function conditionCode(name: string, at?: number): string {
  const code = allConditions().get(nameKey(name));
  if (code !== undefined) return code;
  const hint = didYouMean(name, allConditions().keys());
  throw sqlError('undefinedObject', `unrecognized exception condition "${name}"`, { at, hint });
}
