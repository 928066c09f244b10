//! What the compiler says about mistakes with typed configuration.

#[test]
fn mistakes_do_not_compile_and_the_errors_are_readable() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
