//! The macro that turns a list of fields into a struct and its [`Schema`](crate::order::schema::record::Schema).

/// Each field is written as `name: Type = "nativeName"`, with `as Role` if it has one.
///
/// A record of the first release has a second block, for the fields that came later. Those lie
/// behind `more`, which is private and takes no memory while they are all absent.
macro_rules! record {
    (
        $(#[doc = $about:literal])*
        $visibility:vis struct $name:ident {
            $($(#[doc = $doc:literal])* $field:ident: $type:ty = $element:literal $(as $role:ident)?,)*
        }
        $(more: struct $more:ident {
            $($(#[doc = $more_doc:literal])* $more_field:ident: $more_type:ty = $more_element:literal $(as $more_role:ident)?,)*
        })?
    ) => {
        $(#[doc = $about])*
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        $visibility struct $name {
            $($(#[doc = $doc])* pub $field: $type,)*
            $(pub(crate) more: $crate::order::schema::record::Sparse<$more>,)?
        }

        $(#[derive(Clone, Debug, Default, PartialEq, Eq)]
        pub(crate) struct $more {
            $($(#[doc = $more_doc])* pub $more_field: $more_type,)*
        })?

        const _: () = {
            use $crate::order::schema::record::{Declared, Empty, Field, FieldType, Record, Role, Schema, Slot, Value};

            #[allow(non_camel_case_types)]
            enum Index {
                $($field,)*
                $($($more_field,)*)?
            }

            static SCHEMA: Schema = Schema {
                name: stringify!($name),
                about: concat!($($about),*),
                fields: &[
                    $(record!(@field $field, $type, $element, [$($doc)*], $($role)?),)*
                    $($(record!(@field $more_field, $more_type, $more_element, [$($more_doc)*], $($more_role)?),)*)?
                ],
                original_fields: record!(@count [$($field)*] $($more)?),
            };

            impl Declared for $name {
                fn declaration() -> &'static Schema {
                    &SCHEMA
                }
            }

            record!(@empty $name);
            $(record!(@empty $more);)?

            impl Record for $name {
                fn schema(&self) -> &'static Schema {
                    &SCHEMA
                }

                fn get(&self, index: usize) -> Value<'_> {
                    match index {
                        $(_ if index == Index::$field as usize => self.$field.value(),)*
                        $($(_ if index == Index::$more_field as usize => self.more.$more_field.value(),)*)?
                        _ => unreachable!("there is no field {index}"),
                    }
                }

                fn slot(&mut self, index: usize) -> Slot<'_> {
                    match index {
                        $(_ if index == Index::$field as usize => self.$field.slot(),)*
                        $($(_ if index == Index::$more_field as usize => self.more.$more_field.slot(),)*)?
                        _ => unreachable!("there is no field {index}"),
                    }
                }

                fn is_set(&self, index: usize) -> bool {
                    match index {
                        $(_ if index == Index::$field as usize => self.$field.is_set(),)*
                        $($(_ if index == Index::$more_field as usize => self.more.$more_field.is_set(),)*)?
                        _ => unreachable!("there is no field {index}"),
                    }
                }

                fn clear(&mut self, index: usize) {
                    match index {
                        $(_ if index == Index::$field as usize => self.$field = Default::default(),)*
                        $($(_ if index == Index::$more_field as usize => self.more.$more_field = Default::default(),)*)?
                        _ => unreachable!("there is no field {index}"),
                    }
                }

                fn may_have_more(&self) -> bool {
                    record!(@has_more self $($more)?)
                }

                fn tidy(&mut self) {
                    $(FieldType::tidy(&mut self.$field);)*
                    $(self.more.tidy_with(|more: &mut $more| {
                        $(FieldType::tidy(&mut more.$more_field);)*
                    });)?
                }
            }
        };
    };
    (@field $field:ident, $type:ty, $element:literal, [$($doc:literal)*], $($role:ident)?) => {
        Field {
            name: stringify!($field),
            element: $element,
            about: concat!($($doc),*),
            kind: <$type>::KIND,
            role: [$(Role::$role,)? Role::Plain][0],
        }
    };
    (@count [$($field:ident)*]) => { 0 };
    (@count [$($field:ident)*] $more:ident) => { [$(stringify!($field)),*].len() };
    (@has_more $record:ident) => { true };
    (@has_more $record:ident $more:ident) => { $record.more.is_allocated() };
    (@empty $name:ident) => {
        impl Empty for $name {
            fn empty() -> &'static Self {
                static EMPTY: std::sync::LazyLock<$name> = std::sync::LazyLock::new(Default::default);
                &EMPTY
            }
        }
    };
}
pub(crate) use record;
