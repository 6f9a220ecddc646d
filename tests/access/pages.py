"""Every page, by its name, and who may open it. The walk fails for a page that is not here.

A new parameter in an address needs a value in `world.py`.
"""

EVERYBODY = {"stranger", "outsider", "colleague", "neighbour", "participant", "reviewer", "planner", "owner"}
"""The outsider owns another organisation, and is a superuser. The colleague plans another round of this
one. The neighbour takes part in this round, for somebody else than the participant."""

_PAGES = {
    "everybody": """
        home manual healthz switch_language first_owner
        account_login account_logout account_inactive account_signup
        account_request_login_code account_confirm_login_code mfa_authenticate
        account_reset_password account_reset_password_done
        account_reset_password_from_key account_reset_password_from_key_done
        api:index api:docs api:schema
    """,
    "whoever has the link": """
        invitation holiday_public:catalogue holiday_public:join holiday_public:code holiday_public:picture
        holiday_public:calendar holiday_public:provider logo
    """,
    "the invited guardian": "holiday_public:guardian",
    # These need the demo or a provider, and have tests of their own.
    "nobody": "demo_sign_in openid_connect_login openid_connect_callback",
    "signed in": """
        profile tokens account_change_password account_set_password account_reauthenticate
        account_request_reauthentication_code account_confirm_reauthentication_code
        mfa_index mfa_reauthenticate mfa_activate_totp mfa_deactivate_totp
        mfa_view_recovery_codes mfa_generate_recovery_codes mfa_download_recovery_codes
    """,
    "superusers": "new_organisation",
    "the round's people": "round",
    "the participant and staff": """
        teaching:answer teaching:ratings teaching:details teaching:classes teaching:distribution
        teaching:draft
        classes:answer
        curriculum:answer curriculum:score
        holiday:answer holiday:summary holiday:guardians holiday:remove_guardian holiday:bill
        holiday:my_data holiday:download_my_data holiday:add_child holiday:edit_child holiday:remove_child
        holiday:choose holiday:choose_day holiday:together holiday:siblings holiday:companion
        holiday:answer_request
        holiday:timetable holiday:seats holiday:place holiday:pass
    """,
    "reviewers and staff": """
        plans plan plan_section statement subject download compare version version_section
        comment resolve_comment
    """,
    "staff": """
        search about cells
        details set_phase fill_with_sample settings check log export_all template remedy
        table add_row edit_row delete_row export_table upload_table upload import
        edit_plan decide upload_plan pins
        board card add_to_plan preview change_plan pin copy_plan trial
        new_run run stop_run run_again withdraw_exception planners answers outbox
        delete_plan review_plan reading_language discard_mail paper_letters
        holiday:unite holiday:take_back_payment
        teaching:professors teaching:department teaching:claims teaching:leave teaching:years
        teaching:grid teaching:grid_cell teaching:loads teaching:areas
        classes:setup classes:categories classes:teachers classes:lists
        classes:scenarios classes:study classes:stop_study
        curriculum:heat_map curriculum:pair curriculum:trade_offs
        holiday:season holiday:add_question holiday:question holiday:pictures holiday:passes
        holiday:programme holiday:move holiday:cancel holiday:families holiday:paper_form holiday:merge
        holiday:write holiday:waiting_list holiday:attendance holiday:providers holiday:payments
    """,
    "owners": """
        organisation change_logo members remove_member choose_kind new_round retention staff_mail
        delete_round anonymise_round remove_planner revoke_token
    """,
}
_ROLES = {
    "everybody": EVERYBODY,
    "whoever has the link": EVERYBODY,
    "the invited guardian": {"colleague"},
    "nobody": set(),
    "signed in": EVERYBODY - {"stranger"},
    "superusers": {"outsider"},
    "the round's people": {"neighbour", "participant", "reviewer", "planner", "owner"},
    "the participant and staff": {"participant", "planner", "owner"},
    "reviewers and staff": {"reviewer", "planner", "owner"},
    "staff": {"planner", "owner"},
    "owners": {"owner"},
}
BY_LINK = set(_PAGES["whoever has the link"].split()) | {"holiday_public:guardian"}
NAMES_PEOPLE = {"invitation", "holiday_public:guardian", "holiday_public:calendar", "holiday_public:provider"}
"""The pages that may tell somebody outside the round who is in it."""
OPEN_TO = {name: _ROLES[who] for who, names in _PAGES.items() for name in names.split()}
