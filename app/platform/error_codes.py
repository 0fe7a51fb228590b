"""The `code` of every refusal, by its status. A test holds this list to the source."""

__all__ = ["CODES"]

_LISTED = {
    400: "incomplete_body malformed_form malformed_gzip malformed_json",
    401: "invalid_invitation invalid_key key_required",
    403: "guest_key not_enrolled not_yours operator_only organiser_only read_only_key",
    404: "no_file not_found",
    405: "method_not_allowed",
    409: """already_claimed already_decided already_disputed already_enrolled already_imported
        already_in_dispute already_published already_superseded cancelled claim_closed deadline_not_reached
        deadline_passed duplicate_external_id import_interrupted in_use name_taken no_results not_one_sided
        not_published offer_has_a_note operator_key other_nominee out_of_turn rests_on_unpublished retired
        round_full sample_is_set too_many_costs too_many_entries too_many_events too_many_invitations
        too_many_terms too_many_webhooks webhook_stopped""",
    410: "invitation_closed invitation_expired invitation_revoked invitation_used since_deleted",
    413: """body_too_large nested_too_deeply report_too_long too_many_attachments too_many_reports
        too_many_results too_many_tables workbook_too_large""",
    415: "unsupported_encoding unsupported_file",
    422: """ambiguous_characteristic ambiguous_column ambiguous_date ambiguous_number ambiguous_sheet
        ambiguous_specification conflicting_field database_encoding duplicate_characteristic
        duplicate_external_id duplicate_field duplicate_laboratory duplicate_sample edition_not_held
        empty_file extra_cells fuel_type_needed has_an_account idempotency_key_reused impossible_value
        indicator_only invalid_appearance invalid_band invalid_combination invalid_condition
        invalid_counterparty invalid_cursor invalid_date invalid_email invalid_imo_number invalid_limit
        invalid_number invalid_precision invalid_resolution invalid_url invalid_value line_too_long
        locked_file malformed_csv malformed_json min_above_max missing_field more_results_needed name_taken no_density
        no_limit no_precision no_printed_limits no_reports no_such_finding no_table not_called_for
        not_in_dispute not_your_side other_currency overlapping_bands private_target referee_not_neutral
        retired second_table superseded too_few_reports too_few_results too_many_results unconfirmed_scan
        unknown_characteristic
        unknown_condition unknown_encoding unknown_event_type unknown_field unknown_mapping unknown_method
        unknown_organisation unknown_question unknown_sample unknown_sheet
        unknown_specification unknown_unit unread_limit
        unread_qualifier unreadable_file unreadable_mail unreadable_workbook unsaved_formula wrong_fuel_type
        wrong_unit""",
    429: "rate_limited",
    500: "internal_error",
    503: "database_unavailable",
}
CODES = {status: tuple(names.split()) for status, names in _LISTED.items()}
